//! A connection that keeps its place through an upgrade, and fails when its peer stops reading.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::net::tcp::OwnedReadHalf;
use tokio::time::{Sleep, sleep};

use super::{Place, Shortcut};

pub(super) struct Stream {
    pub(super) reading: OwnedReadHalf,
    pub(super) sending: Shortcut,
    stall_limit: Duration,
    /// While a write is waiting.
    stall: Option<Pin<Box<Sleep>>>,
    _place: Arc<Mutex<Place>>,
}

impl Stream {
    pub(super) fn new(socket: TcpStream, place: Arc<Mutex<Place>>, stall_limit: Duration) -> Self {
        let (reading, sending) = socket.into_split();
        Self { reading, sending: Shortcut::new(sending), stall_limit, stall: None, _place: place }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.sending.shut_down();
    }
}

impl AsyncRead for Stream {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.reading).poll_read(context, buffer)
    }
}

impl AsyncWrite for Stream {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let (written, limit) = (self.sending.poll_write(context, slices), self.stall_limit);
        if written.is_ready() {
            self.stall = None;
            return written;
        }
        let stall = self.stall.get_or_insert_with(|| Box::pin(sleep(limit)));
        stall.as_mut().poll(context).map(|()| Err(io::ErrorKind::TimedOut.into()))
    }

    /// Without this, each download would first be copied.
    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.sending.shut_down();
        Poll::Ready(Ok(()))
    }
}
