//! TLS from certificate files, which may be renewed while the server runs.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use super::{EdgeOptions, Stream};
use crate::{lock, web_client};

const CHECK_INTERVAL: Duration = Duration::from_secs(2);
const MAX_FILE_BYTES: u64 = 1024 * 1024;
const HANDSHAKE_RECORD: u8 = 22;
const PLAIN_ANSWER: &[u8] = b"HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\nThis server speaks TLS. Begin its address with https://\n";

/// A certificate or its key cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("cannot use {}: {cause}", path.display())]
pub struct TlsError {
    path: PathBuf,
    cause: String,
}

pub(super) struct Tls {
    /// The certificate's, and the key's.
    paths: [PathBuf; 2],
    current: Mutex<Current>,
}

struct Current {
    acceptor: TlsAcceptor,
    /// As they were last read, sound or not.
    files: [Vec<u8>; 2],
    checked: Instant,
}

impl Tls {
    pub(super) fn new(options: &EdgeOptions) -> Result<Option<Self>, TlsError> {
        let paths = match (&options.tls_cert, &options.tls_key) {
            (Some(certificate), Some(key)) => [certificate.clone(), key.clone()],
            (Some(path), None) | (None, Some(path)) => {
                return Err(flaw(path, "--tls-cert and --tls-key are both needed"));
            }
            (None, None) => return Ok(None),
        };
        let files = [read(&paths[0])?, read(&paths[1])?];
        let current =
            Current { acceptor: acceptor(&paths, &files)?, files, checked: Instant::now() };
        Ok(Some(Self { paths, current: Mutex::new(current) }))
    }

    pub(super) async fn accept(&self, mut stream: Stream) -> Option<TlsStream<Stream>> {
        let mut first = [0];
        stream.reading.peek(&mut first).await.ok()?;
        if first != [HANDSHAKE_RECORD] {
            // Closing with the request unread would reset the connection.
            _ = stream.read(&mut vec![0; 4_096]).await;
            stream.write_all(PLAIN_ANSWER).await.ok();
            return None;
        }
        self.latest().accept(stream).await.ok()
    }

    fn latest(&self) -> TlsAcceptor {
        let mut current = lock(&self.current);
        if current.checked.elapsed() > CHECK_INTERVAL {
            current.checked = Instant::now();
            let files = self.paths.each_ref().map(|path| read(path).unwrap_or_default());
            if files != current.files {
                match acceptor(&self.paths, &files) {
                    Ok(renewed) => {
                        tracing::info!("the certificate has been renewed");
                        current.acceptor = renewed;
                    }
                    Err(error) => tracing::error!(%error, "the old certificate stays in use"),
                }
                current.files = files;
            }
        }
        current.acceptor.clone()
    }
}

fn flaw(path: &Path, cause: impl Display) -> TlsError {
    TlsError { path: path.into(), cause: cause.to_string() }
}

/// PEM is ASCII, so this drops any byte order mark and the zeros of UTF-16.
fn read(path: &Path) -> Result<Vec<u8>, TlsError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|it| it.take(MAX_FILE_BYTES).read_to_end(&mut bytes))
        .map_err(|error| flaw(path, error))?;
    bytes.retain(|byte| (1..0x80).contains(byte));
    Ok(bytes)
}

/// The parser's own errors quote the file, so they stay unsaid.
fn acceptor(paths: &[PathBuf; 2], [chain, key]: &[Vec<u8>; 2]) -> Result<TlsAcceptor, TlsError> {
    let chain = CertificateDer::pem_slice_iter(chain).collect::<Result<Vec<_>, _>>().ok();
    let chain =
        chain.filter(|it| !it.is_empty()).ok_or(flaw(&paths[0], "it holds no PEM certificate"))?;
    let key = PrivateKeyDer::from_pem_slice(key)
        .or(Err(flaw(&paths[1], "it holds no PEM key, or one with a passphrase")))?;
    let builder = ServerConfig::builder_with_provider(web_client::crypto())
        .with_safe_default_protocol_versions();
    let config = builder.and_then(|it| it.with_no_client_auth().with_single_cert(chain, key));
    let config = config.map_err(|error| {
        flaw(&paths[1], format!("it does not go with the certificate ({error})"))
    })?;
    Ok(TlsAcceptor::from(Arc::new(config)))
}
