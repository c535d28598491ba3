//! What a picture shows, in the coordinates of its data.

pub type Point = [f64; 2];

/// Okabe and Ito's colours, which people with any common colour blindness tell apart.
const PALETTE: [Colour; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [120, 94, 240],
    [110, 110, 110],
];

/// Stops on the viridis scale of Smith and van der Walt, whose brightness rises evenly.
const LEVELS: [Colour; 5] = [
    [68, 1, 84],
    [59, 82, 139],
    [33, 145, 140],
    [94, 201, 98],
    [253, 231, 37],
];

pub(super) type Colour = [u8; 3];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figure {
    pub title: String,
    pub axes: [Axis; 2],
    /// Whether a unit is as long on one axis as on the other.
    pub is_conformal: bool,
    pub layers: Vec<Layer>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
    /// With none, the axis is fitted to the data.
    pub range: Option<[f64; 2]>,
    /// If there are any, they stand at 0, 1, 2, .. in place of numbers.
    pub categories: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scale {
    #[default]
    Linear,
    Logarithmic,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// Its entry in the legend; empty for none.
    pub label: String,
    /// A place in the palette; None is the colour of text.
    pub colour: Option<usize>,
    pub mark: Mark,
    pub paths: Vec<Vec<Point>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Solid,
    Dashed,
    Dots,
    Diamonds,
    /// Each path is a convex polygon.
    Area,
    /// Likewise, in the colour that lies this share of 255 along a scale from dark to bright.
    Level(u8),
}

impl Scale {
    /// Where a value lies on an evenly divided axis. It is not finite for a value that has no place.
    pub fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic => value.log10(),
        }
    }

    pub fn value(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Logarithmic => 10_f64.powf(position),
        }
    }
}

impl Axis {
    pub fn labelled(label: impl ToString) -> Self {
        Self {
            label: label.to_string(),
            ..Self::default()
        }
    }

    pub fn share(&self, value: f64) -> f64 {
        let [low, high] = self
            .range
            .unwrap_or([0.0, 1.0])
            .map(|end| self.scale.position(end));
        (self.scale.position(value) - low) / (high - low)
    }

    /// The value at this share of the way along the range.
    pub fn at(&self, share: f64) -> f64 {
        let [low, high] = self
            .range
            .unwrap_or([0.0, 1.0])
            .map(|end| self.scale.position(end));
        self.scale.value(low * (1.0 - share) + high * share)
    }
}

impl Layer {
    pub fn new(mark: Mark, colour: Option<usize>, paths: Vec<Vec<Point>>) -> Self {
        Self {
            label: String::new(),
            colour,
            mark,
            paths,
        }
    }

    pub fn labelled(mut self, label: impl ToString) -> Self {
        self.label = label.to_string();
        self
    }

    pub(super) fn rgb(&self) -> Option<Colour> {
        let Mark::Level(level) = self.mark else {
            return self.colour.map(|index| PALETTE[index % PALETTE.len()]);
        };
        let place = f64::from(level) / 256.0 * (LEVELS.len() - 1) as f64;
        let [low, high] = [0, 1].map(|step| LEVELS[place as usize + step].map(f64::from));
        Some(
            [0, 1, 2].map(|channel| {
                (low[channel] + place.fract() * (high[channel] - low[channel])) as u8
            }),
        )
    }
}

impl Figure {
    pub fn new(axes: [Axis; 2], layers: Vec<Layer>) -> Self {
        Self {
            axes,
            layers,
            ..Self::default()
        }
    }

    /// The layers that have a label and something to show.
    pub(super) fn legend(&self) -> Vec<&Layer> {
        let is_listed = |layer: &&Layer| {
            !layer.label.is_empty() && layer.paths.iter().any(|path| !path.is_empty())
        };
        self.layers.iter().filter(is_listed).collect()
    }

    /// Whether any point has a place on the axes.
    pub fn has_points(&self) -> bool {
        let has_place =
            |point: &Point| (0..2).all(|i| self.axes[i].scale.position(point[i]).is_finite());
        self.layers
            .iter()
            .flat_map(|layer| layer.paths.iter().flatten())
            .any(has_place)
    }
}

/// A label on one line, with nothing that a terminal would obey, and at most `limit` letters.
pub(super) fn shortened(label: &str, limit: usize) -> String {
    let mut letters: Vec<char> = label
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    if letters.len() > limit {
        letters.truncate(limit.saturating_sub(3));
        letters.extend(['.'; 3]);
    }
    letters.into_iter().collect()
}

pub(super) fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Vec<Point> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

/// The point at this share of the way from `a` to `b`.
pub(super) fn between(a: Point, b: Point, share: f64) -> Point {
    [0, 1].map(|i| a[i] + share * (b[i] - a[i]))
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}
