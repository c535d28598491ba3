//! The report on a model: exact where that is possible, and numeric where it is not.

use super::many_starts::{Effort, NumericState, numeric_states};
use crate::algebra::arith::Rational;
use crate::algebra::arith::real::Decimal;
use crate::control::{Error, ErrorKind, Result, note};
use crate::kinetics::{Network, Report, ReportedState, Request, Values, Wanted, steady_states};

/// What stands in for the exact states; `cause` says why they could not be had.
pub fn fallback_states(network: &Network, digits: u32, cause: &str) -> Result<Vec<NumericState>> {
    if let Some(name) = network.parameters().first() {
        return Err(Error::unable(format!(
            "{cause}; and a numeric search needs a value for {name}"
        )));
    }
    note(format!(
        "the states were found numerically from many starts, and there may be others: {cause}"
    ));
    numeric_states(network, Effort::Thorough, digits)
}

impl NumericState {
    pub fn reported(&self, digits: u32) -> ReportedState {
        let text = |value| Decimal::from_rational(value, self.digits.min(digits)).to_string();
        ReportedState {
            values: self.values.iter().map(text).collect(),
            positive: self.values.iter().all(Rational::is_positive),
            stability: self.stability,
            ..ReportedState::default()
        }
    }
}

impl Report {
    pub fn numeric(model: &str, network: &Network, digits: u32, cause: &str) -> Result<Self> {
        Ok(Self {
            complete: false,
            states: fallback_states(network, digits, cause)?
                .iter()
                .map(|state| state.reported(digits))
                .collect(),
            ..Self::new(model, network, &[], digits)?
        })
    }

    pub fn best(model: &str, network: &Network, digits: u32) -> Result<Self> {
        let request = Request {
            states: Wanted::Nonnegative,
            values: Values::Decimal,
        };
        match steady_states(network, request) {
            Err(error) if matches!(error.kind, ErrorKind::Unable | ErrorKind::TooLarge) => {
                Self::numeric(model, network, digits, &error.message)
            }
            states => Self::new(model, network, &states?, digits),
        }
    }
}
