//! Logs, and traces for a collector.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::time::Duration;

use anyhow::Result;
use opentelemetry::trace::TracerProvider;
use opentelemetry_http::{Bytes, HttpClient, HttpError, Request, Response};
use opentelemetry_otlp::{SpanExporter, WithExportConfig, WithHttpConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::trace::SdkTracerProvider;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use crate::output::{self, LogQueue};
use crate::{Exposition, PublicUrl, is_worth_logging, web_client};

const EXPORT_LIMIT: Duration = Duration::from_secs(3);

/// What a server says of its work, and to whom.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Logs")]
pub struct LogOptions {
    /// How to write each line of the log, which goes to standard error
    #[arg(long, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    log_format: LogFormat,
    /// The least that is logged: error, warn, info or debug
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    log_level: Level,
    /// Send traces to this OTLP collector over HTTP, such as http://localhost:4318
    #[arg(long, value_name = "URL")]
    otlp_endpoint: Option<PublicUrl>,
}

/// The form of a line of the log.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
#[non_exhaustive]
pub enum LogFormat {
    /// A sentence, and then key=value
    Text,
    /// One object
    Json,
}

/// Sends the last traces and lines when it is dropped.
pub struct Telemetry(Option<SdkTracerProvider>);

impl Telemetry {
    /// Sets up this process's log, which takes its panics too and never makes a thread wait.
    ///
    /// # Errors
    /// When that has been done before, or the collector's address is refused.
    pub fn start(program: &'static str, options: &LogOptions) -> Result<Self> {
        let provider =
            options.otlp_endpoint.as_ref().map(|it| provider(program, it)).transpose()?;
        // The libraries' own lines can hold packets and passwords.
        let own = |level: Level| Targets::new().with_target("ic_", level);
        let queue = LogQueue::start()?;
        let lines = tracing_subscriber::fmt::layer()
            .with_target(false)
            .with_ansi(false)
            .log_internal_errors(false)
            .with_writer(move || queue.clone());
        let lines = match options.log_format {
            LogFormat::Text => lines.boxed(),
            LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
        };
        let traces = provider.as_ref().map(|it| {
            tracing_opentelemetry::layer()
                .with_tracer(it.tracer(program))
                .with_filter(own(Level::DEBUG))
        });
        tracing_subscriber::registry()
            .with(lines.with_filter(own(options.log_level)))
            .with(traces)
            .try_init()?;
        // The usual hook writes straight to standard error.
        std::panic::set_hook(Box::new(|panic| {
            let backtrace = Backtrace::capture();
            let is_captured = backtrace.status() == BacktraceStatus::Captured;
            tracing::error!(backtrace = is_captured.then(|| backtrace.to_string()), "{panic}");
        }));
        Ok(Self(provider))
    }

    /// Adds the log's figures.
    pub fn report(metrics: &mut Exposition) {
        let help = "Lines that standard error did not take.";
        metrics.add("ic_log_lines_dropped_total", help, output::dropped_lines());
    }
}

impl Drop for Telemetry {
    fn drop(&mut self) {
        if let Some(Err(error)) = self.0.as_ref().map(|it| it.shutdown_with_timeout(EXPORT_LIMIT)) {
            tracing::warn!(%error, "cannot send the last traces");
        }
        output::flush_log();
    }
}

fn provider(program: &'static str, endpoint: &PublicUrl) -> Result<SdkTracerProvider> {
    let url = format!("{}/v1/traces", endpoint.to_string().trim_end_matches("/v1/traces"));
    let exporter = SpanExporter::builder().with_http().with_endpoint(url);
    let exporter = exporter.with_http_client(Courier(web_client::agent(EXPORT_LIMIT))).build()?;
    let resource = Resource::builder().with_service_name(program).build();
    Ok(SdkTracerProvider::builder().with_resource(resource).with_batch_exporter(exporter).build())
}

/// It may block, since the exporter has a thread of its own.
#[derive(Debug)]
struct Courier(ureq::Agent);

#[async_trait::async_trait]
impl HttpClient for Courier {
    async fn send_bytes(&self, request: Request<Bytes>) -> Result<Response<Bytes>, HttpError> {
        let answer = self.0.run(request.map(Vec::from));
        let error = match &answer {
            Ok(answer) if answer.status().is_success() => None,
            Ok(answer) => Some(format!("the collector answers {}", answer.status())),
            Err(error) => Some(error.to_string()),
        };
        if let Some(error) = error.filter(|it| is_worth_logging(it)) {
            tracing::warn!(%error, "cannot send traces");
        }
        Ok(answer?.map(|_| Bytes::new()))
    }
}
