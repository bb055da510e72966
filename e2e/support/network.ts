// Network namespaces, as computers, routers and an internet of a test's own.

import { type ChildProcess, execFileSync } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { CHROMIUM_PATH } from "./browsers.ts";
import { end, start } from "./programs.ts";

/** Where the servers are. It is set aside for examples, so it leads nowhere else. */
export const INTERNET_ADDRESS = "203.0.113.1";

export class Computer {
  constructor(readonly pid: number) {}

  /** The words that run a program there. */
  get prefix(): string[] {
    return ["nsenter", "--target", String(this.pid), "--net"];
  }

  shell(script: string): string {
    return execFileSync("nsenter", [...this.prefix.slice(1), "sh", "-ec", script], { encoding: "utf8" });
  }

  /** Lays a cable between the two, and gives its ends these addresses. */
  link(name: string, address: string, other: Computer, otherAddress: string): void {
    this.shell(`ip link add ${name} type veth peer name ${name} netns ${other.pid}`);
    this.shell(`ip addr add ${address}/24 dev ${name}; ip link set ${name} up`);
    other.shell(`ip addr add ${otherAddress}/24 dev ${name}; ip link set ${name} up`);
  }
}

export class Lab {
  private readonly children: ChildProcess[] = [];
  private homes = 0;

  private constructor(readonly dir: string) {}

  static async open(): Promise<Lab> {
    return new Lab(await mkdtemp(join(tmpdir(), "iron-curtain-lab-")));
  }

  /** Keeps a program running until the lab closes. */
  async run(words: string[]): Promise<ChildProcess> {
    const [child] = await start(words);
    this.children.push(child);
    return child;
  }

  async computer(): Promise<Computer> {
    const holder = await this.run(["unshare", "--net", "sh", "-ec", "ip link set lo up; echo up; exec sleep 1d"]);
    return new Computer(holder.pid ?? 0);
  }

  async internet(): Promise<Computer> {
    const internet = await this.computer();
    internet.shell(`ip link add core type veth peer name spare; ip link set core up; ip link set spare up
      ip addr add ${INTERNET_ADDRESS}/24 dev core; echo 1 > /proc/sys/net/ipv4/ip_forward`);
    // Packets for private addresses vanish, as on the real one. An error would make coturn hang up.
    internet.shell("ip neigh add 203.0.113.2 lladdr 02:00:00:00:00:01 dev core; ip route add default via 203.0.113.2");
    return internet;
  }

  /** A computer behind a router. A symmetric NAT gives each destination another port, at random. */
  async home(internet: Computer, nat: "ordinary" | "symmetric"): Promise<Computer> {
    const [router, computer, number] = [await this.computer(), await this.computer(), ++this.homes];
    const wan = `wan${number}`;
    router.link(wan, `198.18.${number}.2`, internet, `198.18.${number}.1`);
    router.link("lan", `192.168.${number}.1`, computer, `192.168.${number}.2`);
    computer.shell(`ip route add default via 192.168.${number}.1`);
    router.shell(`echo 1 > /proc/sys/net/ipv4/ip_forward; ip route add default via 198.18.${number}.1
      nft 'table ip home {
        chain out { type nat hook postrouting priority 100; oifname ${wan} masquerade ${nat === "symmetric" ? "fully-random" : ""}; }
        chain in { type filter hook input priority 0; iifname ${wan} drop; }
        chain through { type filter hook forward priority 0; iifname ${wan} ct state new drop; }
      }'`);
    return computer;
  }

  /** A program that starts Chromium on that computer. */
  async chromiumOn(computer: Computer): Promise<string> {
    const path = join(this.dir, `chromium-${computer.pid}`);
    await writeFile(path, `#!/bin/sh\nexec ${computer.prefix.join(" ")} '${CHROMIUM_PATH}' "$@"\n`, { mode: 0o755 });
    return path;
  }

  async close(): Promise<void> {
    await Promise.all(this.children.map(end));
    await rm(this.dir, { recursive: true, force: true });
  }
}
