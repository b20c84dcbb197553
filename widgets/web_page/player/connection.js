// A phone's socket, which comes back by itself. widgets/launcher/players.py has the messages.

const ENDED = 4000;
const PING = 3000; // ms. Wi-Fi can fail without a word, so a socket that misses two is given up.
const RETRY = 1000; // ms, and up to as much again, so that a class does not return all at once.

// By this the server knows the browser, however often it scans the code.
function secret() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const fresh = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  try {
    return (localStorage["opinion-shift:player"] ??= fresh);
  } catch {
    return fresh; // The browser forbids storage.
  }
}

export class Connection {
  key = secret();
  receipts = 0;
  pending = null; // What was handed in, until its receipt comes.

  // `page` has `show(view)`, `received(refusal)`, `connected(yes)` and `ended()`.
  constructor(page) {
    this.page = page;
    this.open();
    this.watch = setInterval(() => (++this.silences > 2 ? this.lost() : this.send({ kind: "ping" })), PING);
  }

  open() {
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}${location.pathname}/socket`);
    [this.socket, this.silences] = [socket, -2]; // A crowded network gets longer to connect.
    socket.onopen = () => {
      this.send({ kind: "hello", key: this.key });
      if (this.pending) this.send(this.pending);
    };
    socket.onmessage = ({ data }) => this.heard(JSON.parse(data));
    socket.onclose = ({ code }) => {
      if (code !== ENDED) return this.lost();
      clearInterval(this.watch);
      this.page.ended();
    };
  }

  lost() {
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    this.socket = null;
    this.page.connected(false);
    setTimeout(() => this.open(), RETRY * (1 + Math.random()));
  }

  heard({ view, receipt, refused }) {
    this.silences = 0;
    this.page.connected(true);
    if (view) this.page.show(view);
    if (receipt && receipt === this.pending?.receipt) {
      this.pending = null;
      this.page.received(refused);
    }
  }

  send(message) {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }

  handIn(round, name, answer) {
    this.pending = { kind: "hand_in", receipt: ++this.receipts, round, name, answer };
    this.send(this.pending);
  }
}
