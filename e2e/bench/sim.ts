// The benchmarks' battle in the shipped worker, beside the same loop in the shipped `ic`.
import { launch } from "../support/browsers.ts";
import { Player } from "../support/player.ts";
import { Server, ic } from "../support/programs.ts";
import { median } from "./statistics.ts";

const UNITS = 2000;
const ROUNDS = 5;

const server = await Server.start();
const browser = await launch();
try {
  const player = new Player(await browser.newPage());
  await player.page.goto(server.url);
  await player.reaches("menu");
  const [native, wasm]: [number[], number[]] = [[], []];
  // They take turns, so that a busy spell of the machine falls on both.
  for (let round = 0; round < ROUNDS; round++) {
    native.push((await ic<{ tick_ms: number }>("brawl", "--units", String(UNITS))).tick_ms);
    wasm.push(await player.page.evaluate((units) => ironCurtain.timeBrawl(units), UNITS));
  }
  console.log(JSON.stringify({ wasm_tick_ms_2000: median(wasm), wasm_over_native: median(wasm) / median(native) }));
} finally {
  await browser.close();
  await server.stop();
}
