// Makes a page look as if it came from another release, by changing the sim id in its hello.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";

const BINARY_FRAME = 0x82;
const FRAME_HEADER_BYTES = 6;
const HELLO_BYTES = 58;
const SIM_ID_OFFSET = 6;

export class StaleProxy {
  /** How many hellos to change, counted from the first. */
  staleHellos = 0;
  hellos = 0;
  private readonly proxy = createServer();

  static async start(serverPort: number): Promise<StaleProxy> {
    const self = new StaleProxy();
    self.proxy.on("connection", (browser) => {
      const server = connect(serverPort, "127.0.0.1");
      browser.on("data", (chunk: Buffer) => server.write(self.alter(chunk)));
      server.pipe(browser);
      server.on("error", () => browser.destroy());
      browser.on("error", () => server.destroy()).on("close", () => server.destroy());
    });
    await once(self.proxy.listen(0, "127.0.0.1"), "listening");
    return self;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.proxy.address() as AddressInfo).port}/`;
  }

  stop(): void {
    this.proxy.close();
  }

  private alter(chunk: Buffer): Buffer {
    const masked = (bytes: Uint8Array): Buffer => Buffer.from(bytes.map((byte, at) => byte ^ (chunk[2 + (at % 4)] ?? 0)));
    const hello = masked(chunk.subarray(FRAME_HEADER_BYTES, FRAME_HEADER_BYTES + HELLO_BYTES));
    if (chunk[0] === BINARY_FRAME && hello.toString("latin1", 0, 4) === "IRON" && ++this.hellos <= this.staleHellos) {
      hello.fill(0, SIM_ID_OFFSET, SIM_ID_OFFSET + 16);
      createHash("sha256").update(hello.subarray(0, -4)).digest().copy(hello, HELLO_BYTES - 4);
      masked(hello).copy(chunk, FRAME_HEADER_BYTES);
    }
    return chunk;
  }
}
