// The page's own clock would also count the time that a software GPU keeps it off the cores.
import type { Page } from "@playwright/test";

interface TraceEvent {
  name: string;
  tid: number;
  /** The thread's CPU time in the event, in microseconds. */
  tdur?: number;
}

/** Starts a trace. What it gives stops that, and gives the mean CPU time of a frame and of a view. */
export async function traceMainThread(page: Page): Promise<() => Promise<{ drawMs: number; viewMs: number }>> {
  const session = await page.context().newCDPSession(page);
  const events: TraceEvent[] = [];
  session.on("Tracing.dataCollected", ({ value }) => events.push(...(value as unknown as TraceEvent[])));
  await session.send("Tracing.start", { traceConfig: { includedCategories: ["devtools.timeline"] } });
  return async () => {
    await Promise.all([new Promise((resolve) => session.once("Tracing.tracingComplete", resolve)), session.send("Tracing.end")]);
    const mainThread = events.find(({ name }) => name === "FireAnimationFrame")?.tid;
    const meanMs = (wanted: string): number => {
      const times = events.flatMap(({ name, tid, tdur }) => (name === wanted && tid === mainThread ? (tdur ?? []) : []));
      if (times.length === 0) throw new Error(`the trace has no ${wanted}`);
      return times.reduce((sum, time) => sum + time) / times.length / 1000;
    };
    return { drawMs: meanMs("FireAnimationFrame"), viewMs: meanMs("HandlePostMessage") };
  };
}
