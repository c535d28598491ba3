//! Measures the cases of a group, and prints them as a Markdown table.

use crate::case::{Bench, Case, Result, TIME_LIMIT};
use crate::program::{Program, Run, Sample};

const ROUNDS: usize = 3;

/// A run this long is steady enough to be taken once.
const LONG_SECONDS: f64 = 5.0;

/// The best of some rounds, taken in turn so that a passing load touches all programs alike.
fn best_samples(runs: &[Run]) -> Result<Vec<Option<Sample>>> {
    let mut best: Vec<Option<Sample>> = runs.iter().map(Run::execute).collect::<Result<_>>()?;
    for _ in 1..ROUNDS {
        for (run, best) in runs.iter().zip(&mut best) {
            if let Some(best) = best.as_mut().filter(|best| best.seconds < LONG_SECONDS)
                && let Some(next) = run.execute()?.filter(|next| next.seconds < best.seconds)
            {
                *best = next;
            }
        }
    }
    let answers: Vec<i64> = best
        .iter()
        .flatten()
        .filter_map(|sample| sample.answer)
        .collect();
    if answers.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err(format!("the answers differ: {answers:?}").into());
    }
    Ok(best)
}

fn seconds(sample: Option<&Sample>) -> f64 {
    sample.map_or(f64::INFINITY, |sample| sample.seconds)
}

fn time_and_memory(sample: Option<&Sample>) -> String {
    let Some(sample) = sample else {
        return format!("over {} | ", TIME_LIMIT.as_secs());
    };
    let decimals = (2.0 - sample.seconds.log10().floor()).clamp(0.0, 6.0) as usize;
    let memory = sample.peak_kilobytes.map(|peak| (peak >> 10).to_string());
    format!(
        "{:.decimals$} | {}",
        sample.seconds,
        memory.unwrap_or_default()
    )
}

pub fn print(group: &str, cases: &[&Case], bench: &Bench) -> Result<()> {
    println!("\n### {group}\n\n| case | elim, s | MB | fastest peer | s | MB | ratio |");
    println!("|---|--:|--:|---|--:|--:|--:|");
    let mut logarithms = Vec::new();
    for case in cases {
        let mut runs = (case.runs)(bench)?;
        runs.retain(|run| run.program == Program::Elim || run.program.is_installed());
        let samples = best_samples(&runs).map_err(|error| format!("{}: {error}", case.name))?;
        let ours = samples[0].as_ref();
        let peers = runs.iter().zip(samples.iter().map(Option::as_ref)).skip(1);
        let comparison = match peers.min_by(|a, b| seconds(a.1).total_cmp(&seconds(b.1))) {
            None => " | | |".into(),
            Some((run, theirs)) => {
                let ratio = Some(seconds(ours) / seconds(theirs)).filter(|ratio| ratio.is_normal());
                logarithms.extend(ratio.map(f64::ln));
                let ratio = ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default();
                format!(
                    "{} | {} | {ratio}",
                    run.program.name(),
                    time_and_memory(theirs)
                )
            }
        };
        println!(
            "| {} | {} | {comparison} |",
            case.name,
            time_and_memory(ours)
        );
    }
    if logarithms.len() > 1 {
        let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
        println!("| geometric mean | | | | | | {:.2} |", mean.exp());
    }
    Ok(())
}
