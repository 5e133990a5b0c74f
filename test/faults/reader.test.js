// The fault suite for a device that speaks unasked, and whose requests all look alike.
const assert = require('node:assert/strict');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { readerTrigger } = require('../..');
const { faultyProxy } = require('../support/proxy');
const { leavesNothingBehind } = require('../support/resources');
const { freePort } = require('../support/scripted');
const { simulatedReader } = require('../support/simulated');
const { listen } = require('../support/waiting');

for (const preset of ['cognex', 'keyence', 'sick', 'omron', 'hikrobot']) {
  describe(`A code reader set up as ${preset} under faults`, () => {
    leavesNothingBehind();

    async function start({ timeout = 3000, port } = {}) {
      const switches = { onlyTriggered: true, acknowledges: true };
      // With a pause as a frame's end, a cut frame cannot be told from a whole one.
      const { simulator, connect } = await simulatedReader({ preset, switches, pause: 0, readTime: 100 });
      const rig = { simulator, join: async () => (rig.proxy = await faultyProxy(simulator.port, port)) };
      if (!port) await rig.join();
      const client = connect({ port: port ?? rig.proxy.port, timeout });
      const events = listen(client);
      /** Resolves to the code that came, or to the error's. */
      const read = (code) => {
        simulator.pass(code);
        return client.run(readerTrigger.trigger).then(
          (result) => result.code,
          (error) => error.code,
        );
      };
      /** In place of the chunk that holds the code. */
      const atResult = (fault) => {
        rig.proxy.meddle = (chunk, link) => {
          if (link.toDevice || !chunk.includes('4711')) return false;
          rig.proxy.meddle = (_, later) => later.client === link.client;
          return fault(chunk, link) ?? true;
        };
      };
      /** No event has had a code that was on no product, and the next trigger works. */
      const recovers = async () => {
        rig.proxy.meddle = undefined;
        assert.equal(await read('0815'), '0815');
        assert.deepEqual(
          events.items.filter(({ payload: { code } }) => code && code !== '4711' && code !== '0815'),
          [],
        );
      };
      return Object.assign(rig, { events, read, atResult, recovers });
    }

    it('absent at start', async () => {
      const rig = await start({ timeout: 1000, port: await freePort() });
      assert.deepEqual(await Promise.all([rig.read('4711'), rig.read('4711')]), ['NOT_SENT', 'NOT_SENT']);
      await rig.join();
      await rig.recovers();
    });

    it('a cut or a reset at each byte of a result', async () => {
      const cutAt = async (end, length) => {
        const rig = await start();
        rig.atResult(
          (chunk, link) =>
            void (link.forward(chunk.subarray(0, chunk.indexOf('4711') + length)), link[end]()),
        );
        assert.equal(await rig.read('4711'), 'OUTCOME_UNKNOWN');
        await rig.events.disconnected();
        await rig.recovers();
      };
      await Promise.all(
        ['cut', 'reset'].flatMap((end) => [0, 1, 2, 3, 4].map((length) => cutAt(end, length))),
      );
    });

    it('a result that comes late, or never', async () => {
      const rig = await start({ timeout: 1000 });
      let sendLate;
      rig.atResult((chunk, link) => void (sendLate = () => link.forward(chunk)));
      assert.equal(await rig.read('4711'), 'OUTCOME_UNKNOWN');
      const next = rig.recovers();
      sendLate();
      await next;
    });

    it('one byte at a time', async () => {
      const rig = await start();
      let trickle = Promise.resolve();
      const pass = async (chunk, link) => {
        for (const byte of chunk) await nextTurn(link.forward(Buffer.of(byte)));
      };
      rig.proxy.meddle = (chunk, link) => link.hold((trickle = trickle.then(() => pass(chunk, link))));
      assert.deepEqual([await rig.read('4711'), await rig.read('0815')], ['4711', '0815']);
    });

    it('an endless frame', async () => {
      const rig = await start();
      rig.atResult((_, link) => void link.forward(`\x02${'x'.repeat(1 << 20)}`));
      assert.equal(await rig.read('4711'), 'OUTCOME_UNKNOWN');
      assert.match((await rig.events.disconnected()).payload.reason, /more than 64 KiB/);
      await rig.recovers();
    });

    it('a reboot in mid-request', async () => {
      const rig = await start();
      rig.atResult(() => rig.simulator.powerCycle(50));
      assert.equal(await rig.read('4711'), 'OUTCOME_UNKNOWN');
      await rig.recovers();
    });
  });
}
