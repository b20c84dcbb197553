// Stands in for the kernel's websocket, and loses no message when a connection fails: see line.py.
// On the window it says "line-made", "line-down", "line-up" each time that the server answers, and
// "line-message" each time that the kernel does.

(() => {
  const PROTOCOL = "v1.kernel.websocket.jupyter.org";
  const BEAT = 2000;
  const SILENT_BEATS = 4;
  // The server keeps what is not confirmed, and a hidden tab's beats may be a minute apart.
  const CONFIRM_BYTES = 8e6;
  const Socket = window.WebSocket;

  class Line {
    protocol = PROTOCOL;
    #url;
    #socket = null;
    #live = false;
    #opened = false;
    #heard = 0;
    #bytesToConfirm = 0;
    #confirmed = 0;
    #unconfirmed = [];
    #silence = 0;
    #patience = SILENT_BEATS;
    #timer = setInterval(() => this.#beat(), BEAT);

    constructor(url) {
      this.#url = url;
      this.#connect();
      dispatchEvent(new Event("line-made"));
    }

    send(message) {
      this.#unconfirmed.push(message);
      if (this.#live) this.#socket.send(message);
    }

    close() {
      clearInterval(this.#timer);
      this.#hangUp();
    }

    #connect() {
      this.#silence = 0;
      this.#socket = new Socket(`${this.#url}&heard=${this.#heard}`, PROTOCOL);
      this.#socket.binaryType = "arraybuffer";
      this.#socket.onmessage = (event) => this.#hear(event);
      this.#socket.onclose = () => {
        const wasLive = this.#live;
        this.#lose();
        if (wasLive) this.#connect();
      };
    }

    #hear(event) {
      this.#silence = 0;
      if (typeof event.data !== "string") {
        this.#heard += 1;
        this.#bytesToConfirm += event.data.byteLength;
        if (this.#bytesToConfirm > CONFIRM_BYTES) this.#confirm();
        dispatchEvent(new Event("line-message"));
        this.onmessage?.(event);
        return;
      }
      this.#confirmed += this.#unconfirmed.splice(0, Number(event.data) - this.#confirmed).length;
      dispatchEvent(new Event("line-up"));
      if (this.#live) {
        this.#patience = SILENT_BEATS;
        return;
      }
      this.#live = true;
      for (const message of this.#unconfirmed) this.#socket.send(message);
      if (!this.#opened) this.onopen?.(event);
      this.#opened = true;
    }

    #beat() {
      if (!this.#socket) {
        this.#connect();
      } else if (++this.#silence > this.#patience) {
        // The silence may be one long message on a slow connection, which needs longer next time.
        if (this.#live) this.#patience *= 2;
        this.#lose();
        this.#connect();
      } else if (this.#live) {
        this.#confirm();
      }
    }

    #confirm() {
      this.#bytesToConfirm = 0;
      this.#socket.send(String(this.#heard));
    }

    #lose() {
      this.#hangUp();
      dispatchEvent(new Event("line-down"));
    }

    #hangUp() {
      if (this.#socket) this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket?.close();
      this.#socket = null;
      this.#live = false;
    }
  }

  window.WebSocket = new Proxy(Socket, {
    construct: (_, [url, ...rest]) =>
      /\/api\/kernels\/[\w-]+\/channels\?/.test(url) ? new Line(url) : new Socket(url, ...rest),
  });
})();
