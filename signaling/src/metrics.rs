//! Prometheus's text format.

use std::fmt::Display;

/// The answer to `/metrics`.
#[derive(Default)]
pub struct Exposition(String);

impl Exposition {
    /// Adds a counter if `name` ends in `_total`, and otherwise a gauge.
    pub fn add(&mut self, name: &str, help: &str, value: impl Display) {
        self.head(name, help, if name.ends_with("_total") { "counter" } else { "gauge" });
        self.0 += &format!("{name} {value}\n");
    }

    /// Adds a counter for each reason.
    pub(crate) fn add_by_reason(
        &mut self,
        name: &str,
        help: &str,
        counts: impl IntoIterator<Item = (&'static str, u64)>,
    ) {
        self.head(name, help, "counter");
        self.0.extend(
            counts
                .into_iter()
                .map(|(reason, count)| format!("{name}{{reason=\"{reason}\"}} {count}\n")),
        );
    }

    /// Adds a histogram, from each bucket's upper bound and own count. The last bound is infinite.
    pub fn add_histogram(
        &mut self,
        name: &str,
        help: &str,
        buckets: impl IntoIterator<Item = (f64, u64)>,
        sum: f64,
    ) {
        self.head(name, help, "histogram");
        let mut total = 0;
        for (bound, count) in buckets {
            total += count;
            let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".into() };
            self.0 += &format!("{name}_bucket{{le=\"{bound}\"}} {total}\n");
        }
        self.0 += &format!("{name}_sum {sum}\n{name}_count {total}\n");
    }

    fn head(&mut self, name: &str, help: &str, kind: &str) {
        self.0 += &format!("# HELP {name} {help}\n# TYPE {name} {kind}\n");
    }
}

impl axum::response::IntoResponse for Exposition {
    fn into_response(self) -> axum::response::Response {
        ([(axum::http::header::CONTENT_TYPE, "text/plain; version=0.0.4")], self.0).into_response()
    }
}
