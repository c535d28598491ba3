//! Pictures in text: each Braille character holds two by four dots.

use unicode_width::UnicodeWidthStr;

use super::figure::{Colour, Figure, Layer, Mark, Point, between, distance, shortened};
use super::frame::{Frame, dashes, span};

const ROWS: usize = 18;
const COLUMNS: std::ops::RangeInclusive<usize> = 24..=84;
const BLANK_BRAILLE: u32 = 0x2800;

/// The bit of each dot of a Braille character, by row and column.
const DOT_BITS: [[u32; 2]; 4] = [[1, 8], [2, 16], [4, 32], [64, 128]];

/// Areas differ by their shading as well as by their colour.
const SHADES: [char; 6] = ['·', '░', '+', '▒', '/', '▓'];

const LEVEL_SHADES: [char; 12] = ['.', '·', ':', '-', '=', '+', '*', '#', '░', '▒', '▓', '█'];

#[derive(Clone, Copy)]
pub struct Screen {
    pub width: usize,
    pub has_colour: bool,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    shade: Option<char>,
    dots: u32,
    /// It hides the dots, as they hide the shade.
    marker: Option<char>,
    colour: Option<Colour>,
}

struct Canvas {
    columns: usize,
    cells: Vec<Cell>,
}

fn symbol(layer: &Layer) -> char {
    match layer.mark {
        Mark::Solid => '─',
        Mark::Dashed => '╌',
        Mark::Dots => '●',
        Mark::Diamonds => '◆',
        Mark::Level(level) => LEVEL_SHADES[usize::from(level) * LEVEL_SHADES.len() / 256],
        Mark::Area => SHADES[layer.colour.unwrap_or(0) % SHADES.len()],
    }
}

impl Screen {
    /// In the nearest of the 256 colours that all terminals have.
    fn painted(self, text: &str, colour: Option<Colour>) -> String {
        let Some(colour) = colour.filter(|_| self.has_colour) else {
            return text.to_owned();
        };
        let index = colour.iter().fold(0, |index, &channel| {
            6 * index + channel.saturating_sub(35) / 40
        });
        format!("\x1b[38;5;{}m{text}\x1b[0m", 16 + index)
    }
}

impl Canvas {
    fn in_dots(&self, [x, y]: Point) -> Point {
        [
            x * (2 * self.columns - 1) as f64,
            (1.0 - y) * (4 * ROWS - 1) as f64,
        ]
    }

    /// The cell of a dot, and the dot's bit.
    fn locate(&self, dot: Point) -> (usize, u32) {
        let [x, y] = dot.map(|place| place.round() as usize);
        let (column, row) = ((x / 2).min(self.columns - 1), (y / 4).min(ROWS - 1));
        (row * self.columns + column, DOT_BITS[y % 4][x % 2])
    }

    fn paint(&mut self, dot: Point, layer: &Layer) {
        let (index, bit) = self.locate(dot);
        let cell = &mut self.cells[index];
        cell.colour = layer.rgb();
        match layer.mark {
            Mark::Solid | Mark::Dashed => cell.dots |= bit,
            Mark::Dots | Mark::Diamonds => cell.marker = Some(symbol(layer)),
            Mark::Area | Mark::Level(_) => cell.shade = Some(symbol(layer)),
        }
    }

    fn line(&mut self, line: &[Point], layer: &Layer) {
        for pair in line.windows(2) {
            let steps = distance(pair[0], pair[1]).ceil().max(1.0);
            for step in 0..=steps as u32 {
                self.paint(between(pair[0], pair[1], f64::from(step) / steps), layer);
            }
        }
    }

    fn draw(&mut self, path: Vec<Point>, layer: &Layer) {
        let path: Vec<Point> = path.into_iter().map(|point| self.in_dots(point)).collect();
        match layer.mark {
            Mark::Solid => self.line(&path, layer),
            Mark::Dashed => dashes(&path, [1.5, 4.0])
                .iter()
                .for_each(|dash| self.line(dash, layer)),
            Mark::Dots | Mark::Diamonds => path.iter().for_each(|&point| self.paint(point, layer)),
            Mark::Area | Mark::Level(_) => {
                for y in (0..ROWS).map(|row| 4.0 * row as f64 + 1.5) {
                    let Some([left, right]) = span(&path, y) else {
                        continue;
                    };
                    let centres = (0..self.columns).map(|column| 2.0 * column as f64 + 0.5);
                    centres
                        .filter(|x| (left..=right).contains(x))
                        .for_each(|x| self.paint([x, y], layer));
                }
            }
        }
    }

    fn row_text(&self, row: usize, screen: Screen) -> String {
        let letter = |cell: &Cell| {
            let dots = char::from_u32(BLANK_BRAILLE + cell.dots).filter(|_| cell.dots != 0);
            cell.marker.or(dots).or(cell.shade).unwrap_or(' ')
        };
        let runs =
            self.cells[row * self.columns..][..self.columns].chunk_by(|a, b| a.colour == b.colour);
        runs.map(|run| screen.painted(&run.iter().map(letter).collect::<String>(), run[0].colour))
            .collect()
    }
}

/// The legend's entries, as many to a line as fit.
fn legend_lines(figure: &Figure, screen: Screen, room: usize) -> Vec<String> {
    let (mut lines, mut used): (Vec<String>, _) = (Vec::new(), 0);
    for layer in figure.legend() {
        let copies = if matches!(layer.mark, Mark::Dots | Mark::Diamonds) {
            1
        } else {
            2
        };
        let (sample, label) = (
            symbol(layer).to_string().repeat(copies),
            shortened(&layer.label, room - 3),
        );
        let (entry, width) = (
            format!("{} {label}", screen.painted(&sample, layer.rgb())),
            copies + 1 + label.width(),
        );
        match lines.last_mut().filter(|_| used + 3 + width <= room) {
            Some(line) => (*line, used) = (format!("{line}   {entry}"), used + 3 + width),
            None => (used, ()) = (width, lines.push(entry)),
        }
    }
    lines
}

impl Figure {
    pub fn text(&self, screen: Screen) -> String {
        let numbers = Frame::new(self, 1.0).ticks(1, 6);
        let margin = numbers
            .iter()
            .map(|tick| tick.text.width())
            .fold(5, usize::max);
        let columns = screen
            .width
            .saturating_sub(margin + 6)
            .clamp(*COLUMNS.start(), *COLUMNS.end());
        let frame = Frame::new(self, columns as f64 / (2 * ROWS) as f64);
        let mut canvas = Canvas {
            columns,
            cells: vec![Cell::default(); columns * ROWS],
        };
        for layer in &self.layers {
            frame
                .visible(layer)
                .into_iter()
                .for_each(|path| canvas.draw(path, layer));
        }
        let cell_of = |point| canvas.locate(canvas.in_dots(point)).0;
        let indented = |text: &str| format!("{:margin$}  {text}", "");
        let centred = |text: &str| indented(&format!("{:^columns$}", shortened(text, columns)));
        let mut lines = vec![
            centred(&self.title),
            indented(&shortened(&self.axes[1].label, columns)),
        ];
        let numbers = frame.ticks(1, 6);
        for row in 0..ROWS {
            let tick = numbers
                .iter()
                .find(|tick| cell_of([0.0, tick.place]) / columns == row);
            let (number, edge) = tick.map_or(("", '│'), |tick| (&tick.text, '┤'));
            lines.push(format!(
                "{number:>margin$} {edge}{}",
                canvas.row_text(row, screen)
            ));
        }
        let (mut rule, mut numbers) = (vec!['─'; columns], String::new());
        for tick in frame.ticks(0, columns / 9) {
            let column = cell_of([tick.place, 1.0]);
            let start = (margin + 2 + column).saturating_sub(tick.text.len() / 2);
            if start > numbers.len() {
                rule[column] = '┬';
                numbers = format!("{numbers:start$}{}", tick.text);
            }
        }
        lines.push(format!("{:margin$} └{}", "", String::from_iter(rule)));
        lines.extend([numbers, centred(&self.axes[0].label)]);
        lines.extend(
            legend_lines(self, screen, columns)
                .iter()
                .map(|line| indented(line)),
        );
        let lines: Vec<&str> = lines
            .iter()
            .map(|line| line.trim_end())
            .filter(|line| !line.is_empty())
            .collect();
        lines.join("\n")
    }
}
