const assert = require('node:assert/strict');

/** A growing list that a test can wait on. */
class Inbox {
  items = [];
  #waiters = new Set();

  push = (item) => {
    this.items.push(item);
    for (const check of this.#waiters) check();
  };

  /** Resolves to the first `count` items that match, once there are that many. */
  first(count, matches = () => true) {
    return new Promise((resolve) => {
      const check = () => {
        const found = this.items.filter(matches);
        if (found.length < count) return;
        this.#waiters.delete(check);
        resolve(found.slice(0, count));
      };
      this.#waiters.add(check);
      check();
    });
  }

  /** The `nth` item that matches, counted from 1. */
  async find(matches, nth = 1) {
    return (await this.first(nth, matches)).at(-1);
  }
}

/** Subscribes to a client's events. */
function listen(client, interest = {}) {
  const inbox = new Inbox();
  return Object.assign(inbox, {
    stop: client.subscribe(interest, inbox.push),
    payload: async (topic, nth) => (await inbox.find((event) => event.topic === topic, nth)).payload,
    connected: (nth) => inbox.find(({ payload }) => payload.state === 'connected', nth),
    disconnected: (nth) => inbox.find(({ payload }) => payload.state === 'disconnected', nth),
    topics: () => inbox.items.map(({ topic }) => topic).filter((topic) => topic !== 'connection'),
  });
}

function warningsOf(client) {
  const inbox = new Inbox();
  client.on('warning', inbox.push);
  return inbox;
}

/** Resolves to the error, after checking its code and text. */
async function fails(promise, code, text = /./) {
  const error = await promise.then(
    (result) => assert.fail(`expected ${code}, got ${JSON.stringify(result)}`),
    (thrown) => thrown,
  );
  assert.equal(error.code, code, error.stack);
  assert.match(error.message, text);
  return error;
}

module.exports = { Inbox, listen, warningsOf, fails };
