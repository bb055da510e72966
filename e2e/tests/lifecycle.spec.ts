import { expect } from "@playwright/test";

import { PORTRAIT, SMALL } from "../support/browsers.ts";
import { expectSameMatch, startMatch, test } from "../support/fixtures.ts";

test("a 2v2 has a pause, a poll and a vote to surrender", async ({ server, newPlayer }) => {
  await server.configure({
    "server_config.toml": "[casual]\nmin_game_time_for_pause_secs = 0\n",
    "vote_config.yaml": "vote_framework:\n  types:\n    surrender: { min_game_time_secs: 0, duration_secs: 120 }\n",
  });
  const [host, mate] = [await newPlayer(SMALL), await newPlayer(PORTRAIT)];
  const rivals = [await newPlayer(SMALL), await newPlayer(SMALL)] as const;
  const link = await host.createRoom(server.url);
  await host.choose("Map", "Generated map");
  await host.choose("Seats", "4 players");
  for (const [index, guest] of [mate, ...rivals].entries()) {
    await guest.page.goto(link);
    await expect(host.page.getByRole("combobox", { name: /team/i })).toHaveCount(index + 2);
  }
  for (const seat of [0, 1, 2, 3]) {
    await host.page.getByRole("combobox", { name: /team/i }).nth(seat).selectOption({ index: seat < 2 ? 1 : 2 });
  }
  await startMatch(host, mate, ...rivals);

  for (const button of ["Menu", "Pause"]) await mate.press(button);
  await mate.sees("Pause", "Any number for each player");
  await mate.press("For a technical problem");
  await rivals[0].sees("Paused", "a technical problem");
  await host.page.keyboard.press("Enter");
  await host.textBox("Chat").fill("/po");
  await expect(host.button("/poll")).toBeVisible();
  await host.say("左から");
  await expect(mate.page.getByRole("log")).toContainText("左から");

  for (const button of ["Menu", "Chat wheel", "Polls"]) await mate.press(button);
  await mate.sees("Ask your team");
  await mate.press("Attack now?");
  await expect(host.card("Attack now?")).toBeVisible();
  await host.page.keyboard.press("F1");
  await expect(mate.page.getByRole("log")).toContainText("1 agreed, 0 disagreed");
  await mate.press("Resume");
  await expect(host.card("Paused")).toBeHidden();

  await host.surrender();
  await mate.sees("Vote to surrender", "1 of 2 needed");
  await expect(rivals[0].card("Vote to surrender")).toBeHidden();
  await expect(rivals[0].page.getByRole("log")).not.toContainText(/左から|agreed/);
  await mate.press("Yes");
  await expectSameMatch(host, mate, ...rivals);
  await rivals[0].sees("Victory");
  await mate.press("Statistics");
  await mate.sees("Statistics", "Credits earned");
  for (const rival of rivals) await rival.page.close();

  await host.press("Watch the replay");
  await expect(host.page.getByTitle(/paused/).first()).toBeAttached();
  await expect(host.page.getByTitle(/surrender/).first()).toBeAttached();
});

test("a host guards a tournament room, which then has a rematch", async ({ server, newPlayer }) => {
  const [host, guest] = [await newPlayer(), await newPlayer(PORTRAIT)];
  const link = await host.createRoom(server.url);
  for (const button of ["Rules: Casual", "Tournament", "10:00: Spectators are behind by"]) await host.press(button);
  await host.sees("Tournament rules");
  for (const button of ["Close", "Manage the room"]) await host.press(button);
  await host.textBox("Password").fill("curtain");
  await host.press("Set");
  await host.sees("The room", "A password is set");

  await guest.page.goto(link);
  await guest.sees("This room needs a password");
  await guest.textBox("Password").fill("curtain");
  await guest.page.keyboard.press("Enter");
  await host.press(host.button(/^Make host/));
  await host.press("Close");
  await guest.press("Rules: Tournament");
  await expect(guest.button("10:00: Spectators are behind by")).toHaveAttribute("aria-pressed", "true");
  await guest.sees("Tournament rules");
  await guest.press("Close");

  await startMatch(guest, host);
  await guest.surrender();
  await host.press("Statistics");
  await host.sees("Statistics", "Credits earned");
  for (const button of ["Close", "Rematch"]) await host.press(button);
  await guest.sees("Defeat", "would play again");
  await guest.press("Rematch");
  await startMatch(guest, host);
});
