//! What a benchmark prints on standard output.

/// Prints `figures` as one flat JSON object. Their keys need no escaping.
pub(crate) fn print(figures: &[(impl AsRef<str>, f64)]) {
    let members: Vec<_> =
        figures.iter().map(|(key, value)| format!("\"{}\":{value:.4}", key.as_ref())).collect();
    println!("{{{}}}", members.join(","));
}
