//! The PNG container, and as much of deflate (RFC 1951) as a plot needs: the fixed Huffman codes,
//! and matches with the pixel before or the row above.

use super::figure::Colour;

const MATCH_LENGTHS: std::ops::RangeInclusive<usize> = 3..=258;
const END_OF_BLOCK: usize = 256;

#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    count: usize,
}

impl Bits {
    /// The lowest bit first.
    fn number(&mut self, value: usize, width: u32) {
        for bit in 0..width {
            if self.count.is_multiple_of(8) {
                self.bytes.push(0);
            }
            self.bytes[self.count / 8] |= ((value >> bit & 1) as u8) << (self.count % 8);
            self.count += 1;
        }
    }

    /// The highest bit first.
    fn code(&mut self, value: usize, width: u32) {
        self.number(value.reverse_bits() >> (usize::BITS - width), width);
    }

    fn symbol(&mut self, symbol: usize) {
        match symbol {
            0..144 => self.code(0x30 + symbol, 8),
            144..256 => self.code(0x190 + symbol - 144, 9),
            256..280 => self.code(symbol - 256, 7),
            _ => self.code(0xc0 + symbol - 280, 8),
        }
    }

    /// A length keeps three leading bits in its symbol, a distance two; the rest follow as they are.
    fn copy(&mut self, length: usize, distance: usize) {
        if length == *MATCH_LENGTHS.end() {
            self.symbol(285);
        } else {
            let excess = length - MATCH_LENGTHS.start();
            let extra = (excess | 4).ilog2() - 2;
            self.symbol(257 + 4 * extra as usize + (excess >> extra));
            self.number(excess, extra);
        }
        let extra = ((distance - 1) | 2).ilog2() - 1;
        self.code(2 * extra as usize + ((distance - 1) >> extra), 5);
        self.number(distance - 1, extra);
    }
}

/// A zlib stream, in which matches are sought at these distances only.
fn compress(data: &[u8], distances: [usize; 2]) -> Vec<u8> {
    let mut bits = Bits::default();
    // The zlib header, then one last block with fixed codes.
    bits.number(0x0178, 16);
    bits.number(0b011, 3);
    let mut position = 0;
    while position < data.len() {
        let matched = |distance: usize| {
            let earlier = position
                .checked_sub(distance)
                .map_or(&[][..], |start| &data[start..]);
            let pairs = data[position..]
                .iter()
                .zip(earlier)
                .take(*MATCH_LENGTHS.end());
            (pairs.take_while(|(a, b)| a == b).count(), distance)
        };
        let (length, distance) = matched(distances[0]).max(matched(distances[1]));
        if MATCH_LENGTHS.contains(&length) {
            bits.copy(length, distance);
            position += length;
        } else {
            bits.symbol(data[position].into());
            position += 1;
        }
    }
    bits.symbol(END_OF_BLOCK);
    bits.bytes.extend(adler(data).to_be_bytes());
    bits.bytes
}

fn adler(data: &[u8]) -> u32 {
    const MODULUS: u32 = 65521;
    let (low, high) = data.iter().fold((1, 0), |(low, high), &byte| {
        let low = (low + u32::from(byte)) % MODULUS;
        (low, (high + low) % MODULUS)
    });
    high << 16 | low
}

fn crc(data: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !data
        .iter()
        .fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

pub fn encode(pixels: &[Colour], width: usize) -> Vec<u8> {
    let mut rows = Vec::new();
    for row in pixels.chunks(width) {
        // No filter.
        rows.push(0);
        rows.extend(row.as_flattened());
    }
    let size = [width, pixels.len() / width].map(|length| (length as u32).to_be_bytes());
    // Eight bits each of red, green and blue, not interlaced.
    let header = [size.as_flattened(), &[8, 2, 0, 0, 0]].concat();
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, content) in [
        (b"IHDR", header),
        (b"IDAT", compress(&rows, [3, 3 * width + 1])),
        (b"IEND", Vec::new()),
    ] {
        let chunk = [kind.as_slice(), &content].concat();
        file.extend((content.len() as u32).to_be_bytes());
        file.extend(&chunk);
        file.extend(crc(&chunk).to_be_bytes());
    }
    file
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksums_have_their_standard_values() {
        assert_eq!(crc(b"123456789"), 0xcbf4_3926);
        assert_eq!(adler(b"Wikipedia"), 0x11e6_0398);
    }

    #[test]
    fn a_repeated_pixel_becomes_a_match() {
        // zlib inflates these bytes to the input.
        assert_eq!(
            compress(&b"abc".repeat(100), [3, 31]),
            [120, 1, 75, 76, 74, 30, 69, 68, 34, 0, 136, 77, 114, 217]
        );
    }
}
