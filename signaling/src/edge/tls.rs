//! TLS from certificate files, which may be renewed while the server runs.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};
use std::thread;
use std::time::Duration;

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

pub(super) struct Tls(Arc<Mutex<TlsAcceptor>>);

impl Tls {
    pub(super) fn new(options: &EdgeOptions) -> Result<Option<Self>, TlsError> {
        let paths = match (&options.tls_cert, &options.tls_key) {
            (Some(certificate), Some(key)) => [certificate.clone(), key.clone()],
            (Some(path), None) | (None, Some(path)) => {
                return Err(flaw(path, "--tls-cert and --tls-key are both needed"));
            }
            (None, None) => return Ok(None),
        };
        let files = read_both(&paths)?;
        let current = Arc::new(Mutex::new(acceptor(&paths, &files)?));
        let (watched, renewed) = (paths.clone(), Arc::downgrade(&current));
        thread::Builder::new()
            .name("certificate watcher".into())
            .spawn(move || watch(&watched, files, &renewed))
            .map_err(|error| flaw(&paths[0], error))?;
        Ok(Some(Self(current)))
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
        let acceptor = lock(&self.0).clone();
        acceptor.accept(stream).await.ok()
    }
}

/// Takes up renewed files until `current` has gone. It has a thread, since a disk may stall.
fn watch(paths: &[PathBuf; 2], files: [Vec<u8>; 2], current: &Weak<Mutex<TlsAcceptor>>) {
    let mut last_read = Ok(files);
    loop {
        thread::sleep(CHECK_INTERVAL);
        let read = read_both(paths).map_err(|error| error.to_string());
        let Some(current) = current.upgrade() else { return };
        if read == last_read {
            continue;
        }
        match read.clone().and_then(|it| acceptor(paths, &it).map_err(|error| error.to_string())) {
            Ok(renewed) => {
                *lock(&current) = renewed;
                tracing::info!("the certificate has been renewed");
            }
            Err(error) => tracing::error!(%error, "the old certificate stays in use"),
        }
        last_read = read;
    }
}

fn read_both([certificate, key]: &[PathBuf; 2]) -> Result<[Vec<u8>; 2], TlsError> {
    Ok([read(certificate)?, read(key)?])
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
