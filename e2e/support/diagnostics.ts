// The page's `window.ironCurtain`.

export interface Status {
  phase: "menu" | "lobby" | "loading" | "playing" | "catching-up" | "ended";
  tick: number;
  seat: number | null;
  transport: string;
  renderer: string | null;
  hashes: Record<string, string>;
  desync_tick: number | null;
  orders_dropped: number;
}

export interface Costs {
  frames: number;
  draw_ms: number;
  views: number;
  view_ms: number;
  draw_calls: number;
  entities: number;
  page_memory_bytes: number;
  worker_memory_bytes: number;
}

export interface Report {
  ticks: number;
  winner: number | null;
  hash: string;
  trail: string;
}

declare global {
  const ironCurtain: {
    status(): Status;
    costs(): Costs;
    simulate(players: number, seed: number): Promise<Report>;
    timeBrawl(units: number): Promise<number>;
    watchBrawl(units: number): boolean;
    injectDesync(place: number): void;
  };
}
