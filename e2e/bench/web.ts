// What the page costs: its download, its start, and a frame of the benchmarks' battle.
import type { Costs } from "../support/diagnostics.ts";
import type { Player } from "../support/player.ts";
import { Server } from "../support/programs.ts";
import { traceMainThread } from "./main-thread.ts";
import { SlowLine } from "./slow-line.ts";
import { median } from "./statistics.ts";
import { visit } from "./visit.ts";

const UNITS = 2000;
const COLD_STARTS = 5;
const WARM_UP_TICKS = 300;
const MEASURED_FRAMES = 40;

/** A new profile follows an invite over the slow line, and goes on into the match. */
function coldStart(server: Server, host: Player): Promise<{ seconds: number; kb: number }> {
  return visit(async (guest) => {
    const line = new SlowLine();
    const { hash } = new URL(await host.createRoom(server.url));
    await guest.page.goto(`http://127.0.0.1:${await line.open(server.port)}/${hash}`, { waitUntil: "commit" });
    const inLobby = await guest.page.waitForFunction(() => document.querySelector(".lobby") && performance.now());
    for (const player of [guest, host]) await player.getReady();
    await host.press("Start match");
    await guest.reaches("playing");
    line.close();
    return { seconds: Number(await inLobby.jsonValue()) / 1000, kb: line.downloadedBytes / 1000 };
  });
}

async function battle(server: Server, player: Player): Promise<Record<string, number>> {
  const { page } = player;
  await page.goto(server.url);
  await player.press("Settings");
  await player.choose("Graphics", "High");
  await player.press("Done");
  await page.evaluate((units) => ironCurtain.watchBrawl(units), UNITS);
  await page.waitForFunction((ticks) => ironCurtain.status().tick > ticks, WARM_UP_TICKS);
  // As far out as the camera goes, over the thick of it.
  await player.pressAt(await player.minimap([500, 500]));
  await page.mouse.move(...(await player.field([0, 0])));
  for (let turn = 0; turn < 4; turn++) await page.mouse.wheel(0, 400);

  const costs = (): Promise<Costs> => page.evaluate(() => ironCurtain.costs());
  const stopTracing = await traceMainThread(page);
  const first = await costs();
  let [last, drawCalls] = [first, 0];
  while (last.frames < first.frames + MEASURED_FRAMES) {
    await page.waitForTimeout(500);
    last = await costs();
    drawCalls = Math.max(drawCalls, last.draw_calls);
  }
  const { drawMs, viewMs } = await stopTracing();
  return {
    // At 30 frames a second or more, no frame has more than one view to take.
    frame_cpu_ms_2000: drawMs + viewMs,
    draw_cpu_ms_2000: drawMs,
    view_cpu_ms_2000: viewMs,
    draw_calls_2000: drawCalls,
    entities_2000: last.entities,
    memory_mb_2000: (last.page_memory_bytes + last.worker_memory_bytes) / 1e6,
  };
}

const server = await Server.start();
try {
  const starts = await visit(async (host) => {
    const results = [];
    for (let run = 0; run < COLD_STARTS; run++) {
      results.push(await coldStart(server, host));
      await host.page.goto("about:blank");
    }
    return results;
  });
  const figures = {
    download_kb: median(starts.map(({ kb }) => kb)),
    link_to_lobby_s: median(starts.map(({ seconds }) => seconds)),
    ...(await visit((player) => battle(server, player))),
  };
  console.log(JSON.stringify(figures));
} finally {
  await server.stop();
}
