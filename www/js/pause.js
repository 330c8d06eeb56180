// A break in long work, in which the page can answer its user.

/** A timer would be slowed to one a second in a hidden tab. @returns {Promise<unknown>} */
export const pause = () =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
