import { launch } from "../support/browsers.ts";
import { Player } from "../support/player.ts";

/** Gives `act` a browser of its own, with a new profile. */
export async function visit<Result>(act: (player: Player) => Promise<Result>, viewport = { width: 1280, height: 720 }): Promise<Result> {
  const browser = await launch({ viewport });
  browser.setDefaultTimeout(600_000);
  try {
    return await act(new Player(browser.pages()[0] ?? (await browser.newPage())));
  } finally {
    await browser.close();
  }
}
