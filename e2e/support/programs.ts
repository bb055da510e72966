// The real server and command line, as `cargo xtask` built them.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { type Socket, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

/** Set when the tests run in a network namespace, where this is the machine's LAN address. */
export const LAN_ADDRESS: string | undefined = process.env.IC_LAN_ADDRESS;
/** Without a namespace, this name stands in for a LAN address, and browsers map it to loopback. */
export const LAN_NAME = "lan.test";

export function program(variable: string): string {
  const path = process.env[variable];
  if (path === undefined) throw new Error(`${variable} is not set. Run this through cargo xtask.`);
  return path;
}

export async function ic<Answer>(...args: string[]): Promise<Answer> {
  const { stdout } = await promisify(execFile)(program("IC_CLI"), [...args, "--json"]);
  return JSON.parse(stdout) as Answer;
}

/**
 * Each worker has ports of its own, below those that the system hands to outgoing connections. Otherwise another
 * program could take a port before its server starts, or while it restarts.
 */
const PORTS_PER_WORKER = 2000;
const FIRST_PORT = 20_000 + (Number(process.env.TEST_PARALLEL_INDEX ?? 0) % 6) * PORTS_PER_WORKER;
/** A desktop game whose port is in use takes one of the next. */
const PORT_STEP = 10;
let portsTaken = 0;

export async function freePort(): Promise<number> {
  for (let tries = 0; tries < PORTS_PER_WORKER / PORT_STEP; tries++) {
    const port = FIRST_PORT + ((portsTaken++ * PORT_STEP) % PORTS_PER_WORKER);
    const probe = createServer().listen(port, "127.0.0.1");
    if (await once(probe, "listening").then(() => true, () => false)) {
      await once(probe.close(), "close");
      return port;
    }
  }
  throw new Error(`no port from ${FIRST_PORT} on is free`);
}

/** Ends a child, if it is running. */
export async function end(child: ChildProcess | undefined): Promise<void> {
  if (child?.exitCode === null && child.signalCode === null) {
    child.kill("SIGKILL");
    await once(child, "exit");
  }
}

/** Starts a program, and waits for its first output. */
export async function start([path = "", ...args]: string[]): Promise<[ChildProcess, string]> {
  const child = spawn(path, args, { stdio: ["ignore", "pipe", "ignore"] });
  const output = await new Promise<Buffer>((resolve, reject) => {
    child.stdout.once("data", resolve);
    child.once("error", reject).once("exit", (code) => {
      reject(new Error(`${[path, ...args].join(" ")} stopped with code ${String(code)}`));
    });
  });
  return [child, output.toString()];
}

export async function metric(url: string, name: string): Promise<number> {
  const text = await (await fetch(`${url}metrics`)).text();
  return Number(new RegExp(`^${name} (\\d+)$`, "m").exec(text)?.[1]);
}

export class Server {
  private child: ChildProcess | undefined;

  private constructor(
    readonly port: number,
    readonly dataDir: string,
    private readonly flags: (port: number) => string[],
  ) {}

  static async start(flags: (port: number) => string[] = () => []): Promise<Server> {
    const server = new Server(await freePort(), await mkdtemp(join(tmpdir(), "iron-curtain-")), flags);
    await server.restart();
    return server;
  }

  /** Kills it if it is running, and starts it again on the same port and data folder. */
  async restart(): Promise<void> {
    await this.kill();
    const { port, dataDir } = this;
    // WebRTC is for the namespace alone, since browsers send its checks to real interfaces.
    const flags = this.flags(port);
    const named = flags.includes("--public-url") ? [] : ["--public-url", `http://${LAN_NAME}:${port}`];
    const loopback = ["--no-udp", "--bind", "127.0.0.1", ...named];
    const args = ["--port", String(port), "--data-dir", dataDir, ...(LAN_ADDRESS === undefined ? loopback : [])];
    [this.child] = await start([program("IC_SERVER"), ...args, ...flags]);
  }

  /**
   * Opens this many connections, and sees that each has got a place. They keep it until they are destroyed, given a
   * long `--idle-timeout`. Nothing else may be connected, not even for the metrics.
   */
  async occupy(places: number): Promise<Socket[]> {
    const sockets: Socket[] = [];
    while (sockets.length < places) {
      const socket = connect(this.port, "127.0.0.1").on("error", () => undefined).unref();
      socket.write("GET /key HTTP/1.1\r\nHost: localhost\r\n\r\n");
      const answer = String(await once(socket, "data"));
      if (!answer.startsWith("HTTP/1.1 200")) throw new Error(`connection ${sockets.length + 1} got no place: ${answer}`);
      sockets.push(socket);
    }
    return sockets;
  }

  /** Runs one of the operator's commands on its data folder, and gives what that prints. */
  async admin(...args: string[]): Promise<string> {
    return (await promisify(execFile)(program("IC_SERVER"), ["--data-dir", this.dataDir, ...args])).stdout;
  }

  /** Starts again with these files in its data folder. */
  async configure(files: Record<string, string>): Promise<void> {
    for (const [name, text] of Object.entries(files)) await writeFile(join(this.dataDir, name), text);
    await this.restart();
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}/`;
  }

  /** An address that browsers treat as insecure, as they do on a LAN. */
  get lanUrl(): string {
    return `http://${LAN_ADDRESS ?? LAN_NAME}:${this.port}/`;
  }

  async metric(name: string): Promise<number> {
    return metric(this.url, name);
  }

  /** The paths of the files in one of its folders. */
  async files(folder: "replays" | "journals" | "desyncs"): Promise<string[]> {
    return (await readdir(join(this.dataDir, folder))).map((name) => join(this.dataDir, folder, name));
  }

  async stop(): Promise<void> {
    await this.kill();
    await rm(this.dataDir, { recursive: true, force: true });
  }

  async kill(): Promise<void> {
    await end(this.child);
  }
}
