//! Blocking requests to the hosts that an operator or a player has named.

use std::sync::Arc;
use std::time::Duration;

use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

/// It trusts the system's authorities, follows no redirect, and gives any status as an answer.
pub(crate) fn agent(limit: Duration) -> Agent {
    let loaded = rustls_native_certs::load_native_certs();
    for error in loaded.errors.iter().filter(|it| crate::is_worth_logging(&it.to_string())) {
        tracing::warn!(%error, "cannot read some of the system's certificate authorities");
    }
    let roots: Vec<_> =
        loaded.certs.iter().map(|root| Certificate::from_der(root).to_owned()).collect();
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&roots))
        .unversioned_rustls_crypto_provider(crypto());
    let config = Agent::config_builder().tls_config(tls.build()).proxy(None).max_redirects(0);
    config.http_status_as_error(false).timeout_global(Some(limit)).build().into()
}

#[expect(deprecated, reason = "the other provider needs a C build")]
pub(crate) fn crypto() -> Arc<rustls::crypto::CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}
