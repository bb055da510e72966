// The real programs that stand beside a server: openssl, nginx, Redis and ngIRCd.
import { type ChildProcess, execFileSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { join } from "node:path";

import { expect } from "@playwright/test";

import type { Lab } from "./network.ts";

/** Writes a new certificate for localhost, and gives its path and its key's. */
export function makeCertificate(lab: Lab, name = "localhost"): [cert: string, key: string] {
  const [cert, key] = [join(lab.dir, "cert.pem"), join(lab.dir, "key.pem")];
  const names = ["-subj", `/CN=${name}`, "-addext", "subjectAltName=DNS:localhost", "-addext", "basicConstraints=CA:FALSE"];
  execFileSync("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...names], { stdio: "ignore" });
  return [cert, key];
}

async function opens(port: number): Promise<void> {
  const knock = (): Promise<boolean> =>
    new Promise((resolve) => {
      const socket = connect(port, "127.0.0.1", () => {
        socket.destroy();
        resolve(true);
      }).on("error", () => {
        resolve(false);
      });
    });
  await expect.poll(knock).toBe(true);
}

/** Runs nginx with `site` in its http block, which listens on `port`. */
export async function startNginx(lab: Lab, port: number, site: string): Promise<void> {
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((it) => `${it}_temp_path ${lab.dir};`).join(" ");
  const path = join(lab.dir, "nginx.conf");
  await writeFile(path, `daemon off; master_process off; pid ${lab.dir}/nginx.pid; events {} http { access_log off; ${folders}\n${site}\n}`);
  await lab.run(["sh", "-c", `PATH=$PATH:/usr/sbin; echo up; exec nginx -e ${lab.dir}/nginx.log -c ${path}`]);
  await opens(port);
}

/** Runs a Redis that keeps nothing. */
export async function startRedis(lab: Lab, port: number): Promise<ChildProcess> {
  const child = await lab.run(["redis-server", "--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", lab.dir]);
  await opens(port);
  return child;
}

/** Runs an IRC server that looks nobody up. */
export async function startIrc(lab: Lab, port: number): Promise<ChildProcess> {
  const path = join(lab.dir, "ngircd.conf");
  const options = "[Limits]\nMaxConnectionsIP = 0\n[Options]\nDNS = no\nIdent = no\nPAM = no\n";
  await writeFile(path, `[Global]\nName = irc.test\nInfo = Test\nMotdPhrase = Hello\nListen = 127.0.0.1\nPorts = ${port}\n${options}`);
  const child = await lab.run(["sh", "-c", `PATH=$PATH:/usr/sbin; exec ngircd --nodaemon --config ${path}`]);
  await opens(port);
  return child;
}
