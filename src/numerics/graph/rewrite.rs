//! Walking and rewriting a graph, each node once.

use super::{Formula, Map, Node, Part};
use crate::control::checkpoint;

/// The images of the nodes that have been met.
#[derive(Clone, Default)]
pub struct Rewriter(Map<Formula, Formula>);

impl Rewriter {
    /// One that substitutes these, all at once.
    pub fn new(pairs: impl IntoIterator<Item = (Formula, Formula)>) -> Self {
        Self(pairs.into_iter().collect())
    }

    pub fn insert(&mut self, old: Formula, new: Formula) {
        self.0.insert(old, new);
    }

    pub fn remember(
        &mut self,
        formula: &Formula,
        image: impl FnOnce(&mut Self) -> Formula,
    ) -> Formula {
        if let Some(known) = self.0.get(formula) {
            return known.clone();
        }
        let image = image(self);
        self.0.insert(formula.clone(), image.clone());
        image
    }

    pub fn substitute(&mut self, formula: &Formula) -> Formula {
        self.rewrite(formula, &mut |_, _| None)
    }

    /// Replaces the outermost nodes that `rule` has an image for. Constants stay.
    pub fn rewrite(
        &mut self,
        formula: &Formula,
        rule: &mut dyn FnMut(&mut Self, &Formula) -> Option<Formula>,
    ) -> Formula {
        if formula.is_constant() {
            return formula.clone();
        }
        self.remember(formula, |this| {
            rule(this, formula)
                .unwrap_or_else(|| formula.map_children(|child| this.rewrite(child, rule)))
        })
    }
}

impl Formula {
    /// Built anew on the images of its children. A case that is not chosen is not looked at.
    pub fn map_children(&self, mut image: impl FnMut(&Self) -> Self) -> Self {
        let mut parts = |parts: &[Part], build: fn(Vec<Part>) -> Self| {
            let images: Vec<Self> = parts.iter().map(|part| image(&part.0)).collect();
            if images.iter().eq(parts.iter().map(|part| &part.0)) {
                return self.clone();
            }
            checkpoint();
            build(
                images
                    .into_iter()
                    .zip(parts)
                    .map(|(image, part)| (image, part.1.clone()))
                    .collect(),
            )
        };
        match self.node() {
            Node::Sum(terms) => parts(terms, Self::combination),
            Node::Product(factors) => parts(factors, Self::powers),
            Node::Apply(function, arguments) => {
                Self::apply(*function, &Vec::from_iter(arguments.iter().map(image)))
            }
            Node::Case(comparison, [test, yes, no]) => {
                let test = image(test);
                match test.sign() {
                    Some(sign) => image(if comparison.holds(sign) { yes } else { no }),
                    None => Self::case(&test, *comparison, image(yes), image(no)),
                }
            }
            _ => self.clone(),
        }
    }

    /// The nodes under these formulas, each once and after its children. `enter` says whose children count.
    pub fn walk<'a>(
        formulas: impl IntoIterator<Item = &'a Self>,
        enter: impl Fn(&Self) -> bool,
    ) -> Vec<&'a Self> {
        let (mut seen, mut order, mut stack) = (Map::default(), Vec::new(), Vec::new());
        for root in formulas {
            stack.push((root, false));
            while let Some((formula, is_done)) = stack.pop() {
                if is_done {
                    order.push(formula);
                } else if seen.insert(formula, ()).is_none() {
                    stack.push((formula, true));
                    if enter(formula) {
                        stack.extend(formula.node().children().map(|child| (child, false)));
                    }
                }
            }
        }
        order
    }

    /// The nodes that are not constant, with the largest constants among their children.
    pub fn varying_nodes<'a>(formulas: impl IntoIterator<Item = &'a Self>) -> Vec<&'a Self> {
        Self::walk(formulas, |formula| !formula.is_constant())
    }

    /// Ascending.
    pub fn unknowns(&self) -> Vec<usize> {
        let mut unknowns: Vec<usize> = Self::varying_nodes([self])
            .into_iter()
            .filter_map(Self::as_unknown)
            .collect();
        unknowns.sort_unstable();
        unknowns
    }

    pub fn contains(&self, part: &Self) -> bool {
        Self::varying_nodes([self]).contains(&part)
    }

    /// Puts `values[k]` for unknown `k`.
    pub fn at<'a>(formulas: impl IntoIterator<Item = &'a Self>, values: &[Self]) -> Vec<Self> {
        let mut rewriter = Rewriter::default();
        let mut value = |_: &mut Rewriter, node: &Self| values.get(node.as_unknown()?).cloned();
        formulas
            .into_iter()
            .map(|formula| rewriter.rewrite(formula, &mut value))
            .collect()
    }

    /// About how many terms its numerator and denominator have together, multiplied out.
    pub fn expanded_size(&self) -> f64 {
        let mut sizes: Map<&Self, [f64; 2]> = Map::default();
        for formula in Self::walk([self], |_| true) {
            let size = match formula.node() {
                Node::Sum(terms) => terms.iter().fold([0.0, 1.0], |[top, bottom], term| {
                    let [above, below] = sizes[&term.0];
                    [top * below + above * bottom, bottom * below]
                }),
                Node::Product(factors) => {
                    factors
                        .iter()
                        .fold([1.0, 1.0], |[top, bottom], (base, exponent)| {
                            let count = exponent.abs().ceil().to_f64();
                            let [above, below] = sizes[base].map(|terms| power_size(terms, count));
                            if exponent.is_negative() {
                                [top * below, bottom * above]
                            } else {
                                [top * above, bottom * below]
                            }
                        })
                }
                node if node
                    .children()
                    .any(|child| sizes[child][0] + sizes[child][1] > 1e4) =>
                {
                    [f64::INFINITY; 2]
                }
                _ => [1.0; 2],
            };
            sizes.insert(formula, size.map(|terms| terms.min(1e100)));
        }
        sizes[self].iter().sum()
    }
}

/// The most terms that a power of a sum can have.
fn power_size(terms: f64, exponent: f64) -> f64 {
    let (fewer, more) = ((terms - 1.0).min(exponent), (terms - 1.0).max(exponent));
    (1..=fewer.min(400.0) as u32)
        .map(|step| more / f64::from(step) + 1.0)
        .product()
}
