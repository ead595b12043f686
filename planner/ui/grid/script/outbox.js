// A grid's commands, from when they are given until the server acknowledges them.

const LOOK_MS = 250;
const FIRST_RESEND_MS = 1000; // each later one waits twice as long
const MOST_RESENDS = 6; // the server holds only so many messages while a sign-in has expired
const BULKY_CELLS = 500;

let acknowledged = {}; // the latest news of every sender, whichever grid brought it
let isMessageLeaving = false; // Streamlit sends it only once the current event is over

function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(8));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function isConnected() {
  return document.querySelector('[data-test-connection-state="CONNECTED"]') !== null;
}

function isPageDrawn() {
  return document.querySelector('[data-test-script-state="notRunning"]') !== null;
}

class Outbox {
  constructor(onSilence) {
    this.onSilence = onSilence;
    this.sender = randomId();
    this.commands = [];
    this.lastNumber = this.messageCount = this.resends = 0;
    this.isMounted = this.isSilent = this.isHandedOver = false;
  }

  /** Whether closing the page now might lose a command. */
  get isAtRisk() {
    return this.commands.length > 0 && !this.isHandedOver;
  }

  add(command) {
    this.commands.push({ ...command, number: ++this.lastNumber });
    this.startOver();
    this.send();
  }

  /** Takes in the server's data. */
  receive(data, setStateValue) {
    if (!this.isMounted || data.ledger !== this.ledger) this.startOver();
    Object.assign(this, { setStateValue, ledger: data.ledger, isMounted: true });
    acknowledged = data.acknowledged;
    this.dropAcknowledged();
  }

  unmount() {
    this.isMounted = false;
    this.startOver();
  }

  startOver() {
    this.resends = 0;
    this.isSilent = this.isHandedOver = false;
    this.timer ??= setInterval(() => this.look(), LOOK_MS);
  }

  dropAcknowledged() {
    this.commands = this.commands.filter(({ number }) => number > (acknowledged[this.sender] ?? 0));
  }

  send() {
    const { sender, ledger, commands } = this;
    // The count makes a repeated message differ, or the server would not look at it.
    this.setStateValue("message", { sender, ledger, commands, count: ++this.messageCount });
    this.sentAt = Date.now();
    this.wasBulky = commands.some(({ cells, rows }) => (cells ?? rows)?.length > BULKY_CELLS);
    isMessageLeaving = true;
    setTimeout(() => (isMessageLeaving = false));
  }

  /** A message cuts the page's run short, so none is repeated while the page is being drawn. */
  look() {
    if (!this.isMounted) this.dropAcknowledged();
    if (!isConnected()) return this.startOver();
    if (!isPageDrawn()) return;
    if (!this.commands.length) {
      if (this.wasBulky && this.isMounted) this.send(); // or it would go with every later request
      return this.rest();
    }
    if (Date.now() - this.sentAt < FIRST_RESEND_MS * 2 ** this.resends) return;
    // The server still takes a message from a grid that has left the page, but cannot answer it.
    if (this.resends < (this.isMounted ? MOST_RESENDS : 1)) {
      this.resends += 1;
      return this.send();
    }
    this.rest();
    this.isSilent = this.isMounted;
    this.isHandedOver = !this.isMounted;
    this.onSilence();
  }

  rest() {
    clearInterval(this.timer);
    this.timer = null;
  }
}
