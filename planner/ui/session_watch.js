// Follows the page's session. When it has expired, the page is covered and stays as it is until the
// person has signed in again. When it has ended, or someone else has signed in, the page reloads.
(() => {
  const { session } = document.currentScript.previousElementSibling.dataset;
  const isWatching = window.plannerSession !== undefined;
  window.plannerSession = session;
  if (isWatching) return;

  const POLL_MS = 10_000;
  const SECOND_LOOK_MS = 1000;
  const LEAVING_MS = 30_000; // signing out may wait this long for the provider
  const IN_HAND_MS = 5000; // what was done this shortly before the expiry may not have been sent
  const DOWNLOAD_PATIENCE_MS = 120_000; // Streamlit gives a download up after three minutes

  const channel = new BroadcastChannel("planner-session");
  let timer;
  let actedAt = 0;
  let leftAt = 0;
  let unknownSince = null;
  let expiry = null; // from when the page is covered until the person has signed in again

  function element(tag, style, ...children) {
    const made = document.createElement(tag);
    made.style.cssText = style;
    made.append(...children);
    return made;
  }

  const title = element("h2", "font-size: 1.75rem; margin: 0 0 1rem; outline: none");
  const words = element("p", "");
  const button = element(
    "button",
    `padding: .55rem 1.25rem; border: 0; border-radius: .5rem; font: inherit;
     background: #1a66b3; color: white`,
  );
  const cover = element(
    "dialog",
    `width: 100vw; height: 100vh; max-width: none; max-height: none; border: 0; padding: 0;
     color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif`,
    element("div", "max-width: 30rem; margin: 18vh auto 0; padding: 0 1rem", title, words, button),
  );
  // The title takes the focus, so that a typist's next Enter presses nothing.
  Object.assign(title, { tabIndex: -1, autofocus: true });
  cover.setAttribute("closedby", "none");
  cover.onclose = check; // a browser that ignores closedby lets Escape close it
  cover.dataset.reactAriaTopLayer = "true"; // or an open dialog of Streamlit's would disable it

  function showCover(...texts) {
    [title.textContent, words.textContent, button.textContent] = texts;
    if (!cover.isConnected) document.body.append(cover);
    if (!cover.open) cover.showModal();
  }

  function removeCover() {
    cover.close();
    // That gave the focus back, but in Chromium without the caret.
    let field = document.activeElement;
    while (field.shadowRoot?.activeElement) field = field.shadowRoot.activeElement;
    field.blur();
    field.focus({ preventScroll: true });
    cover.remove();
  }

  // The page must learn nothing of the cover. A field that lost the focus, or a grid that saw a
  // click outside, would save what was only half typed.
  const INPUT = `blur focusout focus focusin keydown keyup pointerdown pointerup mousedown mouseup
    touchstart touchend contextmenu click`;
  for (const kind of INPUT.split(/\s+/)) addEventListener(kind, onInput, true);

  function onInput(event) {
    if (cover.isConnected) {
      event.stopImmediatePropagation();
      if (event.type !== "click" || event.target !== button) return;
      if (expiry) window.open("/auth/login?link=/auth/renewed", "planner-sign-in");
      else removeCover();
    } else if (["keydown", "pointerup", "click"].includes(event.type)) {
      actedAt = Date.now();
      if (event.type === "click") check(); // someone who acts should not wait for the next look
    }
  }

  function isConnected() {
    return document.querySelector('[data-test-connection-state="CONNECTED"]') !== null;
  }

  /** Whether what the server was holding back for this page may have been lost. */
  function mayHaveLostWork() {
    const wasLong = Date.now() - actedAt > DOWNLOAD_PATIENCE_MS;
    return actedAt > expiry.at - IN_HAND_MS && (expiry.wasCutOff || wasLong);
  }

  /** Acts on the server's answer, and returns in how many milliseconds to ask again. */
  function follow({ id, secondsLeft }) {
    // While another tab signs in again, the cookie is for a moment neither the old nor the new.
    unknownSince = id === undefined ? (unknownSince ?? Date.now()) : null;
    if (unknownSince && Date.now() - unknownSince < SECOND_LOOK_MS) return SECOND_LOOK_MS;
    if (id !== window.plannerSession) {
      // A reload would cut short this tab's way to the provider's sign-out.
      if (Date.now() - leftAt > LEAVING_MS) location.reload();
      return SECOND_LOOK_MS;
    }
    if (secondsLeft <= 0) {
      expiry ??= { at: Date.now() + 1000 * secondsLeft };
      showCover(
        "Your sign-in has expired",
        "Sign in again in a new tab. This page waits, with what you were doing.",
        "Sign in again",
      );
      return POLL_MS;
    }
    if (expiry && mayHaveLostWork())
      showCover(
        "Check your last step",
        "You are signed in again, but the edit, release or download that you began just as your " +
          "sign-in expired may not have been carried out. If it was not, do it again.",
        "Carry on",
      );
    else if (expiry) removeCover();
    expiry = null;
    return Math.min(POLL_MS, 1000 * secondsLeft);
  }

  async function check() {
    const status = await fetch("/auth/status")
      .then((answer) => answer.json())
      .catch(() => null); // the server is out of reach, which Streamlit says
    if (expiry) expiry.wasCutOff ||= !isConnected();
    clearTimeout(timer);
    timer = setTimeout(check, status ? follow(status) : POLL_MS);
  }

  // The connection may go and come back between two looks.
  new MutationObserver(() => expiry && (expiry.wasCutOff ||= !isConnected())).observe(
    document.body,
    { subtree: true, attributeFilter: ["data-test-connection-state"] },
  );
  channel.onmessage = check;
  addEventListener("beforeunload", () => (leftAt = Date.now()));
  addEventListener("pageshow", () => (leftAt = 0)); // the Back button may bring the page back
  addEventListener("pagehide", () => channel.postMessage("changed")); // it may have signed out
  document.addEventListener("visibilitychange", check); // timers sleep in a hidden tab
  channel.postMessage("changed");
  check();
})();
