// Opens a DataChannel for the worker, which cannot make a peer connection itself.
// Any failure just leaves the worker on its WebSocket.

/** @typedef {{ url: string, username: string, credential: string }} IceServer */
/** @typedef {{ makes_offer: boolean, ice_servers: IceServer[] }} Introduction */
/** @typedef {{ Introduction?: Introduction, Offer?: string, Answer?: string, Candidate?: string }} Signal */

const MAX_UNSENT_BYTES = 64 * 1024;
/** Closing at once would drop the connection's last packets. */
const LINGER_MS = 500;

/** @param {MessagePort} port The other end is in src/worker/channel.rs. */
export function connect(port) {
  /** @type {RTCPeerConnection | undefined} */
  let peer;
  /** @type {RTCDataChannel | undefined} */
  let channel;

  /** @param {Signal} signal */
  function send(signal) {
    port.postMessage(JSON.stringify(signal));
  }

  /** @param {RTCDataChannel} made It can be transferred only in the task that made it. */
  function adopt(made) {
    if (channel !== undefined) return;
    channel = made;
    try {
      port.postMessage(made, [made]);
    } catch {
      made.binaryType = "arraybuffer";
      made.onopen = made.onclose = () => {
        port.postMessage(made.readyState === "open");
      };
      made.onmessage = ({ data }) => {
        if (data instanceof ArrayBuffer) port.postMessage(data, [data]);
      };
      if (made.readyState === "open") port.postMessage(true);
    }
  }

  /** @param {Introduction} introduction */
  function open({ ice_servers }) {
    const opened = new RTCPeerConnection({ iceServers: ice_servers.map(({ url, ...login }) => ({ urls: url, ...login })) });
    opened.onicecandidate = ({ candidate }) => {
      if (candidate?.candidate) send({ Candidate: candidate.candidate });
    };
    opened.ondatachannel = (event) => {
      adopt(event.channel);
    };
    return opened;
  }

  /** @param {Signal} signal The connection queues what these ask for, so they keep their order. */
  async function handle({ Introduction, Offer, Answer, Candidate }) {
    if (Introduction !== undefined) peer ??= open(Introduction);
    if (peer === undefined) return;
    if (Introduction?.makes_offer) {
      adopt(peer.createDataChannel("game", { ordered: false, maxRetransmits: 0 }));
      await peer.setLocalDescription();
      send({ Offer: peer.localDescription?.sdp ?? "" });
    } else if (Offer !== undefined) {
      await peer.setRemoteDescription({ type: "offer", sdp: Offer });
      await peer.setLocalDescription();
      send({ Answer: peer.localDescription?.sdp ?? "" });
    } else if (Answer !== undefined) {
      await peer.setRemoteDescription({ type: "answer", sdp: Answer });
    } else if (Candidate !== undefined) {
      await peer.addIceCandidate({ candidate: Candidate, sdpMLineIndex: 0 });
    }
  }

  port.onmessage = ({ data }) => {
    if (data instanceof ArrayBuffer) {
      if (channel?.readyState === "open" && channel.bufferedAmount < MAX_UNSENT_BYTES) channel.send(data);
    } else if (data === "") {
      setTimeout(() => peer?.close(), LINGER_MS);
      port.close();
    } else {
      /** @type {unknown} */
      const signal = JSON.parse(String(data));
      handle(/** @type {Signal} */ (signal)).catch(console.warn);
    }
  };
}
