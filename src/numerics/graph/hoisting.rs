//! The parts of formulas that only the parameters change, taken out so that they are worked out once for each value.

use super::{Formula, Map, Node};

/// The formulas in the first `unknowns` unknowns and in new ones that follow, and what each new one stands for.
pub fn hoisted(formulas: &[Formula], unknowns: usize) -> (Vec<Formula>, Vec<Formula>) {
    let (mut inputs, mut places) = (Vec::new(), Map::<Formula, usize>::default());
    let mut input = |value: Formula| {
        if value.is_constant() {
            return value;
        }
        Formula::unknown(*places.entry(value).or_insert_with_key(|value| {
            inputs.push(value.clone());
            unknowns + inputs.len() - 1
        }))
    };
    // Only of the nodes that hold one of the unknowns.
    let mut images: Map<&Formula, Formula> = Map::default();
    for formula in Formula::varying_nodes(formulas) {
        let split = |parts: &[super::Part]| {
            let (moving, fixed): (Vec<_>, Vec<_>) = parts
                .iter()
                .cloned()
                .partition(|part| images.contains_key(&part.0));
            (
                Vec::from_iter(
                    moving
                        .into_iter()
                        .map(|(part, number)| (images[&part].clone(), number)),
                ),
                fixed,
            )
        };
        let image = match formula.node() {
            Node::Unknown(position) if *position < unknowns => formula.clone(),
            node if !node.children().any(|child| images.contains_key(child)) => continue,
            Node::Sum(terms) => {
                let (moving, fixed) = split(terms);
                Formula::combination(moving) + input(Formula::combination(fixed))
            }
            Node::Product(factors) => {
                let (moving, fixed) = split(factors);
                Formula::powers(moving) * input(Formula::powers(fixed))
            }
            _ => formula.map_children(|child| {
                images
                    .get(child)
                    .cloned()
                    .unwrap_or_else(|| input(child.clone()))
            }),
        };
        images.insert(formula, image);
    }
    let formulas = formulas
        .iter()
        .map(|formula| {
            images
                .get(formula)
                .cloned()
                .unwrap_or_else(|| input(formula.clone()))
        })
        .collect();
    (formulas, inputs)
}
