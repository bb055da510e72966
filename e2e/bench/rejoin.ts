// A reload and a seek in the matches that `client/benches/rejoin.rs` has staged, each at the worst
// moment: just before a keyframe.
import { copyFile, readFile } from "node:fs/promises";
import { join } from "node:path";

import type { Player } from "../support/player.ts";
import { Server } from "../support/programs.ts";
import { median } from "./statistics.ts";
import { visit } from "./visit.ts";

const KEYFRAME_TICKS = 600;
const RELOADS = 5;
const SEEKS = 10;

const staged = (name: string): string => join(process.env.IC_STAGED_DIR ?? "", name);

function isPast(tick: number): number | false {
  const status = "ironCurtain" in window ? ironCurtain.status() : undefined;
  return status?.phase === "playing" && status.tick > tick && performance.now();
}

/** The seconds from each reload to the first view of the present, on the page's own clock. */
async function reloads(server: Server, minutes: number, { page }: Player): Promise<number[]> {
  await copyFile(staged(`${minutes}.journal`), join(server.dataDir, "journals", "staged.journal"));
  await server.restart();
  await page.addInitScript(
    (identity) => {
      localStorage.setItem("iron-curtain.identity", identity);
    },
    await readFile(staged("identity"), "utf8"),
  );
  await page.goto(`${server.url}#IRON-7K3M`);
  const seconds = [];
  for (let run = 1; run <= RELOADS; run++) {
    const tick = minutes * 1800 + run * KEYFRAME_TICKS - 60;
    await page.waitForFunction(isPast, tick, { polling: 10 });
    await page.reload({ waitUntil: "commit" });
    seconds.push(Number(await (await page.waitForFunction(isPast, tick, { polling: 10 })).jsonValue()) / 1000);
  }
  return seconds;
}

async function seeks(server: Server, player: Player): Promise<number[]> {
  await player.page.goto(server.url);
  await player.openReplay(staged("60.icrep"));
  await player.press("Pause");
  const slider = player.page.getByRole("slider", { name: "Position" });
  const seconds = [];
  for (let run = 1; run <= SEEKS; run++) {
    // Back and forth over the whole hour.
    const tick = (((run * 67) % 180) + 1) * KEYFRAME_TICKS - 1;
    const took = await slider.evaluate(async (input: HTMLInputElement, tick) => {
      const started = performance.now();
      input.value = String(tick);
      for (const type of ["input", "change"]) input.dispatchEvent(new Event(type, { bubbles: true }));
      while (ironCurtain.status().tick !== tick) await new Promise((resolve) => setTimeout(resolve, 5));
      return performance.now() - started;
    }, tick);
    seconds.push(took / 1000);
    await player.page.waitForTimeout(2000);
  }
  return seconds;
}

async function measure(act: (server: Server, player: Player) => Promise<number[]>): Promise<number[]> {
  const server = await Server.start();
  try {
    return await visit((player) => act(server, player));
  } finally {
    await server.stop();
  }
}

const early = await measure((server, player) => reloads(server, 6, player));
const late = await measure((server, player) => reloads(server, 60, player));
const sought = await measure(seeks);
console.log(
  JSON.stringify({
    rejoin_s: median(late),
    rejoin_max_s: Math.max(...late),
    rejoin_60min_over_6min: median(late) / median(early),
    seek_s: Math.max(...sought),
    seek_median_s: median(sought),
  }),
);
