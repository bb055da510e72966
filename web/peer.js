// Opens a DataChannel to the server for the worker, which cannot make a peer connection itself.
// Any failure just leaves the worker on its WebSocket.

const MAX_UNSENT_BYTES = 64 * 1024;

/** @param {MessagePort} port The other end is in src/worker/channel.rs. */
export async function connect(port) {
  // The server names its own addresses and learns this one from its checks, so no STUN is needed.
  const peer = new RTCPeerConnection();
  const channel = peer.createDataChannel("game", { ordered: false, maxRetransmits: 0 });
  try {
    port.postMessage(channel, [channel]);
  } catch {
    channel.binaryType = "arraybuffer";
    channel.onopen = channel.onclose = () => {
      port.postMessage(channel.readyState === "open");
    };
    channel.onmessage = ({ data }) => {
      if (data instanceof ArrayBuffer) port.postMessage(data, [data]);
    };
  }
  port.onmessage = ({ data }) => {
    if (data instanceof ArrayBuffer) {
      if (channel.readyState === "open" && channel.bufferedAmount < MAX_UNSENT_BYTES) channel.send(data);
    } else if (data === "") {
      peer.close();
      port.close();
    } else {
      peer.setRemoteDescription({ type: "answer", sdp: String(data) }).catch(console.warn);
    }
  };
  await peer.setLocalDescription();
  port.postMessage(peer.localDescription?.sdp ?? "");
}
