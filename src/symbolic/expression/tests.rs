use super::*;

fn number(value: i64) -> Expression {
    value.into()
}

fn names<const N: usize>(names: [&str; N]) -> [Expression; N] {
    names.map(Expression::symbol)
}

#[test]
fn terms_print_in_the_customary_order() {
    let [a, b, c, x] = names(["a", "b", "c", "x"]);
    let discriminant = b.pow(2) - number(4) * &a * &c;
    for (value, text) in [
        (x.pow(2) + &b * &x + &c, "x^2 + b*x + c"),
        (
            (discriminant.sqrt() - &b) / (number(2) * &a),
            "(-b + sqrt(b^2 - 4*a*c))/(2*a)",
        ),
        (number(-3) * &x / (&x + number(1)), "-3*x/(x + 1)"),
        (
            number(-24).sqrt() / number(3) + number(1),
            "1 + 2*sqrt(6)*I/3",
        ),
        (&x * x.sqrt() + x.root(3), "x^(3/2) + x^(1/3)"),
        (
            (&x / number(3) + Expression::pi()).evalf(4).unwrap(),
            "0.3333*x + 3.142",
        ),
    ] {
        assert_eq!(value.to_string(), text);
    }
}

#[test]
fn radicals_of_rationals_have_one_form() {
    let root = |value| number(value).sqrt();
    assert_eq!(root(2) * root(3), root(6));
    assert_eq!((number(5) + root(24)).sqrt(), root(2) + root(3));
    assert_eq!((number(1) + root(2)).pow(-1), root(2) - number(1));
    assert_eq!(number(2).root(6).pow(3) * root(2).sqrt().pow(2), number(2));
    assert_eq!(number(-8).root(3), number(1) + root(-3));
    let [x] = names(["x"]);
    assert_eq!(
        (&x - number(1)) / (x.sqrt() - number(1)),
        x.sqrt() + number(1)
    );
}

#[test]
fn hidden_zeros_are_found_and_near_zeros_are_not() {
    let five = number(5).sqrt();
    let [larger, smaller] = [2, -2].map(|shift| (&five + number(shift)).root(3));
    let one = &larger - &smaller;
    assert_eq!(one, number(1));
    let [x] = names(["x"]);
    assert_eq!((&larger * &x - &x) - &smaller * &x, number(0));

    let tiny = number(10).pow(-300);
    assert_eq!(
        (larger + tiny - number(1) - smaller).sign(),
        Ok(Some(Sign::Positive))
    );
}

#[test]
fn equality_knows_the_laws_of_exponentials() {
    let apply =
        |function, value: &Expression| Expression::apply(function, vec![value.clone()]).unwrap();
    for x in [Expression::symbol("x"), number(3)] {
        let square = apply(Function::Exp, &x).pow(2);
        assert!(
            square.equals(&apply(Function::Exp, &(&x + &x)))
                && !square.equals(&apply(Function::Exp, &-&x))
        );
        assert!(
            (apply(Function::Sin, &x).pow(2) + apply(Function::Cos, &x).pow(2)).equals(&number(1))
        );
    }
    assert!(apply(Function::Ln, &number(4)).equals(&(apply(Function::Ln, &number(2)) * number(2))));
}

#[test]
fn real_and_imaginary_parts_recombine() {
    let z = (number(1) + number(-7).sqrt()).root(3) + number(-1).root(5);
    let (real, imaginary) = (z.real_part().unwrap(), z.imaginary_part().unwrap());
    assert!(real.is_real().unwrap() && !z.is_real().unwrap());
    assert!(z.equals(&(real + imaginary * Expression::imaginary_unit())));
}

#[test]
fn substitution_reaches_inside_atoms_and_sees_poles() {
    let [x, y] = names(["x", "y"]);
    let symbol = x.as_symbol().unwrap();
    let exponential = |value: Expression| Expression::apply(Function::Exp, vec![value]).unwrap();
    let f = exponential(x.pow(2)) * (&x + number(4)).sqrt();
    assert_eq!(f.at(symbol, &number(0)), Ok(number(2)));
    assert_eq!(
        f.derivative(symbol).unwrap().at(symbol, &number(0)),
        Ok(number(4).pow(-1))
    );
    assert!(
        (x.pow(2) - number(2))
            .pow(-1)
            .at(symbol, &number(2).sqrt())
            .is_err()
    );
    assert_eq!(x.pow(5).replace(&x.pow(2), &y), Ok(&x * y.pow(2)));
}
