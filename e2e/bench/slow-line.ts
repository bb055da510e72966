// A TCP proxy that plays a home connection. The browser's own throttling would miss its worker.
import { once } from "node:events";
import { type AddressInfo, type Socket, connect, createServer } from "node:net";

const BYTES_PER_MS = 10_000_000 / 8 / 1000;
const ONE_WAY_MS = 20;
const SLICE_BYTES = 16 * 1024;

export class SlowLine {
  /** Everything that has gone to the browser, headers included. */
  downloadedBytes = 0;
  /** All connections share the line. */
  private busyUntilMs = 0;
  private readonly proxy = createServer({ noDelay: true });

  async open(serverPort: number): Promise<number> {
    this.proxy.on("connection", (browser) => {
      const server = connect({ port: serverPort, host: "127.0.0.1", noDelay: true });
      // The first request waits for TCP's handshake.
      const openMs = performance.now() + 2 * ONE_WAY_MS;
      this.carry(browser, server, () => Math.max(performance.now(), openMs));
      this.carry(server, browser, (bytes) => {
        this.downloadedBytes += bytes;
        return (this.busyUntilMs = Math.max(this.busyUntilMs, performance.now()) + bytes / BYTES_PER_MS);
      });
    });
    await once(this.proxy.listen(0, "127.0.0.1"), "listening");
    return (this.proxy.address() as AddressInfo).port;
  }

  close(): void {
    this.proxy.close();
  }

  private carry(from: Socket, to: Socket, leavesMs: (bytes: number) => number): void {
    const until = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms - performance.now()));
    let [sent, arrived] = [Promise.resolve(), Promise.resolve()];
    from.on("data", (chunk: Buffer) => {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        const slice = chunk.subarray(at, at + SLICE_BYTES);
        // Each connection asks for the line one slice ahead, so that they share it fairly.
        sent = sent.then(() => {
          const leftMs = leavesMs(slice.length);
          arrived = arrived.then(() => until(leftMs + ONE_WAY_MS)).then(() => void to.write(slice));
          return until(leftMs - SLICE_BYTES / BYTES_PER_MS);
        });
      }
    });
    from.on("error", () => to.destroy());
    from.on("close", () => void sent.then(() => arrived).then(() => to.end()));
  }
}
