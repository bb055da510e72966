// Reads and alters replay files as `docs/replays.md` describes them.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateRawSync } from "node:zlib";

export const PROMISES_DIR: string = fileURLToPath(new URL("../../promises", import.meta.url));
/** Recorded by a sim whose units drive otherwise. */
export const OTHER_SIM_PATH: string = join(PROMISES_DIR, "version-1", "other-sim.icrep");

const START_BYTES = 10;
const MODULE_KIND = 4;

/** What `ic replay info` and `verify` say. */
export interface ReplayFacts {
  ticks: number;
  complete: boolean;
  hash: string;
  signer: string;
  match_id: string;
  has_module: boolean;
  events: { note: unknown }[];
}

function varint(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...varint(value >> 7)];
}

/** The same replay with another sim in it. Its checks are right, and its signatures are not. */
export function withModule(file: Buffer, wasm: Buffer): Buffer {
  const parts = [file.subarray(0, START_BYTES)];
  let chain = createHash("sha256").update(file.subarray(0, START_BYTES)).digest();
  for (let at = START_BYTES; at < file.length; ) {
    const kind = file.readUInt8(at++);
    let length = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) length |= ((byte = file.readUInt8(at++)) & 0x7f) << shift;
    const body = kind === MODULE_KIND ? deflateRawSync(wasm) : file.subarray(at, at + length);
    const block = Buffer.concat([Buffer.from([kind, ...varint(body.length)]), body]);
    chain = createHash("sha256").update(chain).update(block).digest();
    parts.push(block, chain.subarray(0, 4));
    at += length + 4;
  }
  return Buffer.concat(parts);
}
