//! Help for a name that is nearly right, or that another system spells otherwise.

use crate::language::{Fault, Interpreter, Value, help};

/// Names from Maple, SymPy, Singular, Mathematica and REDUCE, with what does the job here.
/// They are compared without case and underscores.
const FOREIGN: &[(&str, &str)] = &[
    (
        "groebner groebnerbasis basis std slimgb groebnerf",
        "gbasis",
    ),
    (
        "normalform reduce reduced preduce nf polynomialreduce",
        "normalf",
    ),
    ("leadingmonomial leadmonom lm lead", "leadmon"),
    ("spolynomial", "spoly"),
    ("polynomialideal", "ideal"),
    ("idealmembership ismember in contains", "member"),
    ("eliminationideal elim", "eliminate"),
    ("sat saturation", "saturate"),
    ("hilbertdimension dimension", "dim"),
    ("vdim numberofsolutions", "count_solutions"),
    ("kbase normalset", "basis"),
    ("hilb", "hilbert_series"),
    ("primdecgtz primdecsy", "primary_decomposition"),
    ("minassgtz minasschar primedecomposition", "minimal_primes"),
    ("multiplicationmatrix", "mult_matrix"),
    ("rationalunivariaterepresentation", "rur"),
    (
        "solveset nonlinsolve solvepolysystem polynomialsystem roots groesolve",
        "solve",
    ),
    ("nsolve nroots findroot", "fsolve"),
    ("isolate realroots", "realsolve"),
    ("intervals rootintervals", "realroot"),
    ("countroots nrroots", "sturm"),
    ("sturmsequence", "sturmseq"),
    ("factorize factorlist", "factors"),
    ("sqf sqflist squarefree factorsquarefree", "sqrfree"),
    ("factorint factorinteger ifactors", "ifactor"),
    ("primeq", "isprime"),
    ("cancel together ratsimp", "normal"),
    ("numerator num", "numer"),
    ("denominator den", "denom"),
    ("deg totaldegree exponent", "degree"),
    ("coefficient coeffn", "coeff"),
    ("allcoeffs coefficientlist", "coeffs"),
    ("lc leadcoef lcof leadingcoefficient", "lcoeff"),
    ("freesymbols variables", "indets"),
    ("derivative df", "diff"),
    ("subst sub substitute algsubs replaceall", "subs"),
    ("taylor", "series"),
    ("polynomialgcd igcd", "gcd"),
    ("ilcm", "lcm"),
    ("extgcd igcdex xgcd", "gcdex"),
    ("polynomialquotient div", "quo"),
    ("remainder polynomialremainder", "rem"),
    ("primitive primitivepart", "primpart"),
    ("interpolate polynomialinterpolation", "interp"),
    ("minimalpolynomial", "minpoly"),
    ("galoisgroup", "galois"),
    ("determinant", "det"),
    ("mat", "matrix"),
    ("inv matrixinverse", "inverse"),
    ("characteristicpolynomial", "charpoly"),
    ("eigenvalues mateigen", "eigenvals"),
    ("kernel", "nullspace"),
    ("linearsolve", "linsolve"),
    ("reducedrowechelonform gaussjord rowreduce", "rref"),
    ("hermiteform hermitenormalform", "ihermite"),
    ("smithform smithnormalform", "ismith"),
    ("jacob", "jacobian"),
    ("sylvestermatrix", "sylvester"),
    ("quantifierelimination resolve rlqe", "qe"),
    ("realrootclassification", "classify"),
    ("comprehensivetriangularize grobcov", "cover"),
    ("rosenfeldgroebner", "diff_triangularize"),
    ("dsolve odeint ndsolve solveivp", "simulate"),
    ("len size numelems", "nops"),
    ("sum summation", "add"),
    ("product prod", "mul"),
    ("range", "seq"),
    ("filter", "select"),
    ("sorted", "sort"),
    ("log", "ln"),
    ("ceiling", "ceil"),
    ("float numeric", "evalf"),
    ("signum", "sign"),
    ("write pprint", "print"),
    ("tex", "latex"),
    ("typeof", "whattype"),
    ("lambdify codegen ccode", "export"),
];

/// Maple's packages whose main functions are built in under the same names.
pub const PACKAGES: &[&str] = &[
    "linalg",
    "Groebner",
    "grobner",
    "algcurves",
    "combinat",
    "plots",
    "LinearAlgebra",
    "PolynomialIdeals",
];

fn folded(name: &str) -> String {
    name.chars()
        .filter(|character| *character != '_')
        .flat_map(char::to_lowercase)
        .collect()
}

/// "did you mean .." for the candidate within a few slips of `name`, if there is one.
pub fn near_miss<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let wanted = folded(name);
    let allowed = wanted.chars().count().div_ceil(4).min(3);
    let distances = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * allowed + 2);
    let (distance, nearest) = distances
        .map(|candidate| (strsim::osa_distance(&wanted, &folded(candidate)), candidate))
        .min()?;
    (distance <= allowed).then(|| format!("did you mean `{nearest}`?"))
}

/// What a user who asks for the function `name` may want instead.
pub fn alternative(interpreter: &Interpreter, name: &str) -> Option<String> {
    let wanted = folded(name);
    match wanted.as_str() {
        "symbols" | "symbol" | "var" | "ring" | "poly" => {
            return Some(
                "names need no declaring: any name without a value is an indeterminate".into(),
            );
        }
        "exit" | "bye" | "done" | "stop" => return Some("`quit` or Ctrl-D leaves".into()),
        "rational" => return Some("`1/3` is already exact".into()),
        "evalm" => return Some("matrices need no `evalm`: write `A*B`".into()),
        "int" | "integrate" | "limit" => {
            return Some("elim has no integrals or limits; `series` gives expansions".into());
        }
        _ if ["Factor", "Factors", "Gcd", "Resultant", "Det"].contains(&name) => {
            return Some(format!("over GF(p), write `{wanted}(.., modulus = p)`"));
        }
        "eq" => return Some("an equation is written `a = b`".into()),
        _ => {}
    }
    if let Some((_, ours)) = FOREIGN
        .iter()
        .find(|entry| entry.0.split(' ').any(|theirs| theirs == wanted))
    {
        return Some(format!("here that is `{ours}`; see `?{ours}`"));
    }
    let is_procedure = |name: &crate::language::syntax::Name| {
        matches!(interpreter.globals.stored(*name), Some(Value::Procedure(_)))
    };
    let own = interpreter
        .globals
        .names()
        .into_iter()
        .filter(is_procedure)
        .map(|name| name.text());
    near_miss(
        name,
        help::entries(interpreter)
            .iter()
            .map(|entry| entry.name)
            .chain(own),
    )
}

pub fn unknown_function(interpreter: &Interpreter, name: &str) -> Fault {
    let hint =
        alternative(interpreter, name).unwrap_or_else(|| format!("`??{name}` searches the help"));
    Fault::new(format!("there is no function `{name}`")).with_hint(hint)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_forgiven_in_proportion_to_the_length() {
        let names = ["gbasis", "gcd", "steady_states"];
        assert_eq!(
            near_miss("SteadyState", names).unwrap(),
            "did you mean `steady_states`?"
        );
        assert_eq!(
            near_miss("gbaiss", names).unwrap(),
            "did you mean `gbasis`?"
        );
        assert_eq!(near_miss("god_", names).unwrap(), "did you mean `gcd`?");
        assert_eq!(near_miss("get", names), None);
    }

    #[test]
    fn foreign_names_lead_to_functions_of_the_reference() {
        let reference = include_str!("../../../docs/reference.md");
        for (_, ours) in FOREIGN {
            assert!(reference.contains(&format!("### `{ours}(")), "{ours}");
        }
    }
}
