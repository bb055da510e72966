// What `cargo xtask bench relay` compares with: a room that broadcasts its orders 30 times a second.
import { Room, Server } from "@colyseus/core";
import { WebSocketTransport } from "@colyseus/ws-transport";

class Match extends Room {
  maxClients = 4;
  patchRate = null;

  onCreate() {
    let [tick, orders] = [0, []];
    this.onMessage("o", (client, order) => orders.push([this.clients.indexOf(client), order]));
    this.setSimulationInterval(() => {
      this.broadcast("t", [++tick, orders]);
      orders = [];
    }, 1000 / 30);
  }
}

const transport = new WebSocketTransport({ pingInterval: 20_000 });
const server = new Server({ transport, greet: false });
server.define("match", Match);
await server.listen(0, "127.0.0.1");
process.stdout.write(`${transport.server.address().port}\n`);
