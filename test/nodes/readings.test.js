const assert = require('node:assert/strict');
const { EventEmitter } = require('node:events');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { conditionOf } = require('../../dist/nodes/sidebar/condition');
const { readingOf, renewReadings } = require('../../dist/nodes/sidebar/readings');
const { notSent, outcomeUnknown } = require('../../dist/src/errors');
const { watchConditionWith } = require('../../dist/src/wims/watch');
const { owned } = require('../support/hooks');
const { Inbox } = require('../support/waiting');

const HEALTHY = { subunits: {}, alerts: [] };

function deviceWith(examine) {
  const client = Object.assign(new EventEmitter(), { state: 'connected', subscribe: () => () => undefined });
  return { client, requireClient: () => client, family: { condition: { examine, events: [] } } };
}

async function read(device) {
  renewReadings([device]);
  await nextTurn();
  return readingOf(device).report;
}

describe("a device's card", () => {
  const shown = (device) => [conditionOf(device).state, ...conditionOf(device).alerts];
  const PAPER_OUT = { level: 'error', text: 'Paper Out' };

  function passTime(ms) {
    const now = performance.now.bind(performance);
    performance.now = () => now() + ms;
    owned({ close: () => delete performance.now });
  }

  it('is unknown before the first reading, unless the device has told of a fault', () => {
    const device = deviceWith(async () => HEALTHY);
    assert.deepEqual(shown(device), ['unknown']);
    device.client.condition = PAPER_OUT;
    assert.deepEqual(shown(device), ['error', 'Paper Out']);
  });

  it('shows a fault that is newer than the report, until a later report', async () => {
    const device = deviceWith(async () => HEALTHY);
    await read(device);
    assert.deepEqual(shown(device), ['ok']);
    device.client.condition = PAPER_OUT;
    assert.deepEqual(shown(device), ['error', 'Paper Out']);
    const later = deviceWith(async () => HEALTHY);
    later.client.condition = PAPER_OUT;
    await read(later);
    assert.deepEqual(shown(later), ['ok']);
  });

  it('is unknown if the condition cannot be read', async () => {
    const device = deviceWith(() => Promise.reject(notSent('full')));
    await read(device);
    assert.equal(conditionOf(device).state, 'unknown');
  });

  it('is unknown a minute after its last report', async () => {
    const device = deviceWith(async () => HEALTHY);
    await read(device);
    passTime(60_000);
    assert.deepEqual(shown(device), ['unknown']);
  });

  it('is unknown in a sidebar that is opened again, until it is read', async () => {
    const device = deviceWith(async () => HEALTHY);
    await read(device);
    passTime(20_000);
    renewReadings([device]);
    assert.deepEqual(shown(device), ['unknown']);
  });
});

describe('an earlier condition', () => {
  it('leaves the sidebar after a gap that no request saw', async () => {
    const device = deviceWith(async () => HEALTHY);
    assert.equal((await read(device)).state, 'ok');
    for (const state of ['disconnected', 'connected']) device.client.emit('state', state);
    assert.equal(readingOf(device).report, undefined);
  });

  it('is replaced in the sidebar by a reading that fails', async () => {
    const { state, alerts } = await read(deviceWith(() => Promise.reject(notSent('the queue is full'))));
    assert.match(`${state} ${alerts}`, /^warning .*cannot be read.*queue is full/);
  });

  it('is replaced without the advice to check what was printed', async () => {
    const { alerts } = await read(deviceWith(() => Promise.reject(outcomeUnknown('HTTP status 500'))));
    assert.deepEqual(alerts, ['Its condition cannot be read: HTTP status 500.']);
  });

  it('is sent again by a watch after a reading that failed', async () => {
    let readings = 0;
    const { client, family } = deviceWith(async () =>
      ++readings === 2 ? Promise.reject(notSent('full')) : HEALTHY,
    );
    const news = new Inbox();
    owned({
      close: watchConditionWith(family.condition, client, {
        interval: 1,
        onChange: ({ state }) => news.push(state),
        onError: ({ code }) => news.push(code),
      }),
    });
    assert.deepEqual(await news.first(3), ['ok', 'NOT_SENT', 'ok']);
  });
});
