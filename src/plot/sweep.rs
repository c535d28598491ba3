//! Pictures of a sweep: curves against one parameter, or a map over two.

use std::collections::{BTreeMap, HashSet};

use super::bifurcation::{Equilibrium, branches};
use super::figure::{Axis, Figure, Layer, Mark, Scale, rectangle};
use super::frame::{decades, round_values};
use crate::control::{Error, Result, note};

/// There are no more colours.
const MAX_CURVES: usize = 8;

const LEVELS: usize = 10;

/// Positive values that span this factor get levels by decades.
const WIDE_SPAN: f64 = 1e3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    /// Curves for one parameter, and for two a map of the first quantity.
    #[default]
    Usual,
    /// Against the last parameter, with a curve for each value of the other.
    Lines,
    /// Likewise, with logarithms against the reciprocal of the temperature.
    Arrhenius,
    /// A map of the number of states.
    Count,
}

/// One state.
pub struct Row {
    pub at: Vec<f64>,
    pub state: Vec<f64>,
    pub outputs: Vec<f64>,
    pub unstable_directions: usize,
}

/// The captions, and the rows in the order of the sweep.
#[derive(Default)]
pub struct Results {
    pub parameters: Vec<String>,
    pub species: Vec<String>,
    pub outputs: Vec<String>,
    pub rows: Vec<Row>,
}

/// The cells about some ascending values.
fn edges(values: &[f64], scale: Scale) -> Vec<f64> {
    let places = Vec::from_iter(values.iter().map(|value| scale.position(*value)));
    let middles = Vec::from_iter(places.windows(2).map(|pair| pair[0].midpoint(pair[1])));
    let [first, last] = [(0, 0), (places.len() - 1, middles.len() - 1)]
        .map(|(own, middle)| 2.0 * places[own] - middles[middle]);
    [first]
        .into_iter()
        .chain(middles)
        .chain([last])
        .map(|place| scale.value(place))
        .collect()
}

/// The least value of each level, and its label.
fn levels(values: &[f64]) -> Vec<(f64, String)> {
    let [low, high] = values.iter().fold([f64::MAX, f64::MIN], |[low, high], x| {
        [low.min(*x), high.max(*x)]
    });
    let mut marks = match () {
        () if high - low <= 1e-9 * high.abs() => return vec![(f64::MIN, format!("{:.4e}", high))],
        () if low > 0.0 && high > WIDE_SPAN * low => decades(
            [
                low.log10().max(high.log10() - 2.0 * LEVELS as f64),
                high.log10(),
            ],
            LEVELS,
        )
        .into_iter()
        .map(|(place, text)| (10_f64.powf(place), text))
        .collect(),
        () => round_values([low, high], LEVELS),
    };
    marks.retain(|mark| mark.0 > low);
    let first = marks
        .first()
        .map_or(String::new(), |mark| format!("below {}", mark.1));
    [(f64::MIN, first)]
        .into_iter()
        .chain(
            marks
                .into_iter()
                .map(|(least, text)| (least, format!("from {text}"))),
        )
        .collect()
}

impl Results {
    /// Ascending.
    fn values(&self, parameter: usize) -> Vec<f64> {
        let mut values = Vec::from_iter(self.rows.iter().map(|row| row.at[parameter]));
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    /// It is logarithmic if the values rise by a factor, not by a step.
    fn axis(&self, parameter: usize, scale: Scale) -> Axis {
        let values = self.values(parameter);
        let is_geometric = values.len() > 2
            && values[0] > 0.0
            && values.windows(3).all(|own| {
                (own[0] * own[2] / own[1].powi(2)).ln().abs() < 0.3 * (own[1] / own[0]).ln()
            })
            && values[values.len() - 1] > 20.0 * values[0];
        Axis {
            scale: if is_geometric {
                Scale::Logarithmic
            } else {
                scale
            },
            ..Axis::labelled(&self.parameters[parameter])
        }
    }

    fn quantity(&self, row: &Row, place: usize) -> f64 {
        if self.outputs.is_empty() {
            row.state[place]
        } else {
            row.outputs[place]
        }
    }

    /// The outputs, or else the largest species.
    fn quantities(&self) -> Vec<(usize, &str)> {
        let mut all = Vec::from_iter(
            if self.outputs.is_empty() {
                &self.species
            } else {
                &self.outputs
            }
            .iter()
            .map(String::as_str)
            .enumerate(),
        );
        if self.outputs.is_empty() && all.len() > MAX_CURVES {
            let peak = |place: usize| {
                self.rows
                    .iter()
                    .map(|row| row.state[place].abs())
                    .fold(0.0, f64::max)
            };
            all.sort_by(|a, b| peak(b.0).total_cmp(&peak(a.0)));
            all.truncate(MAX_CURVES);
            note(format!(
                "only the {MAX_CURVES} largest species are drawn; outputs choose others"
            ));
        }
        all
    }

    /// Solid and dashed branches, and the states that are on none.
    fn curve(
        &self,
        mut rows: Vec<&Row>,
        across: usize,
        place: impl Fn(&Row) -> [f64; 2],
        colours: [usize; 2],
    ) -> [Layer; 3] {
        let mut steps = Vec::from_iter(
            rows.windows(2)
                .filter_map(|pair| pair[0].at[across].partial_cmp(&pair[1].at[across]))
                .filter(|order| order.is_ne()),
        );
        steps.dedup();
        // A ramp up and down keeps its order, which shows the hysteresis.
        if steps.len() > 2 {
            rows.sort_by(|a, b| a.at[across].total_cmp(&b.at[across]));
        }
        let equilibrium = |row: &&Row| Equilibrium {
            state: row.state.clone(),
            height: place(row)[1],
            unstable_directions: row.unstable_directions,
        };
        let drawing = branches(
            rows.chunk_by(|a, b| a.at == b.at)
                .map(|own| (place(own[0])[0], own.iter().map(equilibrium).collect()))
                .collect(),
        );
        let drawn: HashSet<_> = drawing
            .stable
            .iter()
            .chain(&drawing.unstable)
            .flatten()
            .map(|point| point.map(f64::to_bits))
            .collect();
        let lone = rows
            .iter()
            .map(|row| place(row))
            .filter(|point| !drawn.contains(&point.map(f64::to_bits)))
            .collect();
        [
            Layer::new(Mark::Solid, Some(colours[0]), drawing.stable),
            Layer::new(Mark::Dashed, Some(colours[1]), drawing.unstable),
            Layer::new(Mark::Dots, Some(colours[0]), vec![lone]),
        ]
    }

    fn curves(
        &self,
        across: usize,
        other: Option<usize>,
        view: View,
        scales: [Scale; 2],
    ) -> Figure {
        let (quantities, groups) = (
            self.quantities(),
            other.map_or(vec![None], |other| {
                self.values(other)
                    .into_iter()
                    .map(|value| Some((other, value)))
                    .collect()
            }),
        );
        // All have one unit if their captions end alike.
        let ending =
            |caption: &str| Some(caption.strip_suffix(')')?.rsplit_once(" (")?.1.to_owned());
        let unit = quantities
            .first()
            .and_then(|first| ending(first.1))
            .filter(|unit| {
                quantities
                    .iter()
                    .all(|own| ending(own.1).as_ref() == Some(unit))
            });
        let (mut layers, is_single) = (Vec::new(), quantities.len() * groups.len() == 1);
        for (colour, (group, (quantity, caption))) in groups
            .iter()
            .flat_map(|group| quantities.iter().map(move |own| (group, own)))
            .enumerate()
        {
            let rows = Vec::from_iter(
                self.rows
                    .iter()
                    .filter(|row| group.is_none_or(|(other, value)| row.at[other] == value)),
            );
            let place = |row: &Row| {
                if view == View::Arrhenius {
                    [1000.0 / row.at[across], self.quantity(row, *quantity).abs()]
                } else {
                    [row.at[across], self.quantity(row, *quantity)]
                }
            };
            let [stable, unstable, lone] = self.curve(
                rows,
                across,
                place,
                if is_single { [0, 1] } else { [colour; 2] },
            );
            let name = caption
                .rsplit_once(" (")
                .filter(|_| unit.is_some())
                .map_or(*caption, |parts| parts.0)
                .trim_start_matches("turnover frequency of ");
            let label = Vec::from_iter(
                (quantities.len() > 1)
                    .then(|| name.to_owned())
                    .into_iter()
                    .chain(group.map(|(other, value)| {
                        format!("{} = {}", self.parameters[other], value as f32)
                    })),
            )
            .join(", ");
            let has_both = is_single && !unstable.paths.is_empty();
            layers.extend([
                stable.labelled(if has_both { "stable" } else { &label }),
                unstable.labelled(if has_both { "unstable" } else { "" }),
                lone,
            ]);
        }
        if !is_single
            && layers
                .iter()
                .any(|layer| layer.mark == Mark::Dashed && !layer.paths.is_empty())
        {
            layers.push(
                Layer::new(Mark::Dashed, None, vec![vec![[f64::NAN; 2]]]).labelled("unstable"),
            );
        }
        let up = match (&quantities[..], unit) {
            ([only], _) => only.1.to_owned(),
            (_, Some(unit))
                if quantities
                    .iter()
                    .all(|own| own.1.starts_with("turnover frequency")) =>
            {
                format!("turnover frequency ({unit})")
            }
            (_, Some(unit)) => unit,
            _ => if self.outputs.is_empty() {
                "concentration"
            } else {
                ""
            }
            .to_owned(),
        };
        let axes = match view {
            View::Arrhenius => [
                Axis::labelled("1000/T (1/K)"),
                Axis {
                    scale: Scale::Logarithmic,
                    ..Axis::labelled(up)
                },
            ],
            _ => [
                self.axis(across, scales[0]),
                Axis {
                    scale: scales[1],
                    ..Axis::labelled(up)
                },
            ],
        };
        Figure::new(axes, layers)
    }

    fn map(&self, parameters: [usize; 2], is_count: bool, scales: [Scale; 2]) -> Figure {
        let (values, mut axes) = (
            parameters.map(|own| self.values(own)),
            [0, 1].map(|i| self.axis(parameters[i], scales[i])),
        );
        let edges = [0, 1].map(|i| edges(&values[i], axes[i].scale));
        let mut cells: BTreeMap<[usize; 2], Vec<&Row>> = BTreeMap::new();
        self.rows.iter().for_each(|row| {
            cells
                .entry(
                    [1, 0]
                        .map(|i| values[i].partition_point(|value| *value < row.at[parameters[i]])),
                )
                .or_default()
                .push(row)
        });
        let height = |rows: &[&Row]| {
            let stable = Vec::from_iter(
                rows.iter()
                    .filter(|row| row.unstable_directions == 0)
                    .map(|row| self.quantity(row, 0)),
            );
            if stable.len() > 1 {
                note(
                    "where several states are stable, the map shows the one whose output is largest in size",
                );
            }
            stable
                .into_iter()
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))
                .filter(|height| height.is_finite())
        };
        let heights = Vec::from_iter(cells.iter().filter_map(|(cell, rows)| {
            Some((
                *cell,
                if is_count {
                    rows.len() as f64
                } else {
                    height(rows)?
                },
            ))
        }));
        let counts = std::collections::BTreeSet::from_iter(cells.values().map(Vec::len));
        let levels = if is_count {
            counts
                .into_iter()
                .map(|count| (count as f64, count.to_string()))
                .collect()
        } else {
            levels(&Vec::from_iter(heights.iter().map(|entry| entry.1)))
        };
        let shade = |level: usize| Mark::Level((255 * (2 * level + 1) / (2 * levels.len())) as u8);
        let mut layers = Vec::from_iter(
            levels
                .iter()
                .enumerate()
                .map(|(level, own)| Layer::new(shade(level), None, Vec::new()).labelled(&own.1)),
        );
        let level = |height: f64| {
            levels
                .partition_point(|own| own.0 <= height)
                .saturating_sub(1)
        };
        for run in heights.chunk_by(|a, b| b.0 == [a.0[0], a.0[1] + 1] && level(a.1) == level(b.1))
        {
            let [row, column] = run[0].0;
            layers[level(run[0].1)].paths.push(rectangle(
                [edges[0][column], edges[0][column + run.len()]],
                [edges[1][row], edges[1][row + 1]],
            ));
        }
        layers.reverse();
        axes.iter_mut()
            .zip(&edges)
            .for_each(|(axis, edges)| axis.range = Some([edges[0], edges[edges.len() - 1]]));
        Figure {
            title: if is_count {
                "number of steady states"
            } else {
                &self.outputs[0]
            }
            .to_owned(),
            ..Figure::new(axes, layers)
        }
    }

    pub fn figure(&self, view: View, scales: [Scale; 2]) -> Result<Figure> {
        let varied = Vec::from_iter(
            (0..self.parameters.len()).filter(|&parameter| self.values(parameter).len() > 1),
        );
        match (&varied[..], view) {
            (&[first, second], View::Usual | View::Count) => Ok(self.map(
                [first, second],
                view == View::Count || self.outputs.is_empty(),
                scales,
            )),
            (_, View::Count) => Err(Error::invalid(
                "a map of the number of states needs two parameters that vary",
            )),
            (&[only], _) => Ok(self.curves(only, None, view, scales)),
            (&[other, across], _) => Ok(self.curves(across, Some(other), view, scales)),
            _ => Err(Error::invalid(format!(
                "a picture needs states at several values of one or two parameters, but {} vary",
                varied.len()
            ))),
        }
    }
}
