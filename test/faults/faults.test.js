// One suite for every TCP protocol, through a faulty proxy.
const assert = require('node:assert/strict');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { closeOwned } = require('../support/hooks');
const { faultyProxy } = require('../support/proxy');
const { leavesNothingBehind } = require('../support/resources');
const { freePort } = require('../support/scripted');
const { listen } = require('../support/waiting');
const FAMILIES = require('./families');

const IN_DOUBT = ['OUTCOME_UNKNOWN', 'BAD_REPLY'];
const ENTITIES = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join(
  '',
);
const HOSTILE = {
  'deep nesting': `<ROOT>${'<a>'.repeat(100_000)}${'</a>'.repeat(100_000)}</ROOT>`,
  'an entity bomb': `<ROOT><!DOCTYPE a [<!ENTITY e0 "ha">${ENTITIES}]><a>&e9;</a></ROOT>`,
  'an external entity': '<ROOT><!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><a>&e;</a></ROOT>',
};

class Rig {
  /** All that the proxy has passed to the device. */
  delivered = '';
  /** The faults; like the proxy's `meddle`. */
  meddle;

  static async start(family, { timeout = 5000, port } = {}) {
    const { simulator, connect } = await family.start();
    const rig = Object.assign(new Rig(), { family, simulator });
    if (!port) await rig.listen();
    rig.client = connect({ port: port ?? rig.proxy.port, timeout, heartbeat: 0 });
    return rig;
  }

  async listen(port) {
    this.proxy = await faultyProxy(this.simulator.port, port);
    this.proxy.meddle = (chunk, link) => {
      const forward = (bytes) => {
        if (link.toDevice) this.delivered += bytes;
        link.forward(bytes);
      };
      if (!this.meddle?.(chunk, { ...link, forward })) forward(chunk);
      return true;
    };
  }

  /** Resolves to the result, or to the error's code. */
  run([, action, input]) {
    const { essence = (result) => result } = this.family;
    return this.client.run(action, input).then(essence, (error) => error.code ?? error);
  }

  runAll() {
    return Promise.all(this.family.requests.map((request) => this.run(request)));
  }

  /** Calls back once, in place of the device's first bytes after the first request has reached it. */
  atReply(fault) {
    this.meddle = (chunk, link) => {
      const isReply =
        this.family.beginsReply?.(chunk, this.delivered) ?? this.timesDone(this.family.requests[0]) > 0;
      if (link.toDevice || !isReply) return false;
      this.meddle = (_, later) => later.client === link.client;
      fault(chunk, link);
      return true;
    };
  }

  timesDone([mark]) {
    return this.family.timesDone?.(this.simulator, mark) ?? this.delivered.split(mark).length - 1;
  }
}

for (const [name, family] of Object.entries(FAMILIES)) {
  describe(`${name} under faults`, () => {
    const [first] = family.requests;
    let expected, steps;

    before(async () => {
      const rig = await Rig.start(family);
      steps = 0;
      rig.meddle = () => void steps++;
      expected = await rig.runAll();
      assert.notDeepEqual(expected[0], expected[1]);
      assert.deepEqual(
        expected.filter((outcome) => [...IN_DOUBT, 'NOT_SENT', 'INVALID_INPUT'].includes(outcome)),
        [],
      );
      await closeOwned();
    });

    leavesNothingBehind();

    /** Each request has its own outcome, or a code that tells the truth. Afterwards all work again. */
    async function judge(rig, outcomes, context = '') {
      rig.meddle = undefined;
      outcomes.forEach((outcome, at) => {
        const times = rig.timesDone(family.requests[at]);
        if (outcome === 'NOT_SENT') assert.equal(times, 0, `${context} NOT_SENT, but it arrived`);
        else if (IN_DOUBT.includes(outcome)) assert.ok(times <= 1, `${context} it was sent twice`);
        else
          assert.deepEqual(
            [outcome, times],
            [expected[at], 1],
            `${context} request ${at} gave ${JSON.stringify(outcome)}, ${times} times`,
          );
      });
      // The fault may still be on its way.
      await rig.client.enqueue((session) => session.ping()).catch(() => {});
      await listen(rig.client, { events: ['connection'] }).connected();
      assert.deepEqual(await rig.runAll(), expected, context);
    }

    it('absent at start', async () => {
      const port = await freePort();
      const rig = await Rig.start(family, { timeout: 1000, port });
      const outcomes = await rig.runAll();
      assert.deepEqual(new Set(outcomes), new Set(['NOT_SENT']));
      await rig.listen(port);
      await judge(rig, outcomes);
    });

    for (const when of ['before', 'after']) {
      it(`a reset ${when} each step of the handshake and the requests`, async () => {
        const resetAt = async (step) => {
          const rig = await Rig.start(family);
          let seen = 0;
          rig.meddle = (chunk, link) => {
            if (seen++ !== step) return false;
            if (when === 'after') link.forward(chunk);
            return link.reset();
          };
          const outcomes = await rig.runAll();
          await judge(rig, outcomes, `step ${step}:`);
          return outcomes;
        };
        const outcomes = await Promise.all(Array.from({ length: steps }, (_, step) => resetAt(step)));
        assert.ok(outcomes.flat().includes('OUTCOME_UNKNOWN'));
      });
    }

    it('a peer that is silent from the start', async () => {
      const rig = await Rig.start(family, { timeout: 1000 });
      rig.meddle = () => true;
      const outcomes = await rig.runAll();
      assert.deepEqual(new Set(outcomes), new Set(['NOT_SENT']));
      await judge(rig, outcomes);
    });

    it('a reply that comes late, among those to the next requests', async () => {
      const rig = await Rig.start(family, { timeout: 1000 });
      let late;
      rig.atReply((chunk) => (late = chunk));
      const outcome = await rig.run(first);
      assert.equal(outcome, family.outlastsLostReply ? expected[0] : 'OUTCOME_UNKNOWN');
      await judge(rig, [outcome]);
      // These have no ids, and leave a late reply behind with its socket.
      const isLeftBehind = name === 'ePOS-Print' || family.outlastsLostReply;
      rig.meddle = (chunk, link) => void (link.toDevice && !isLeftBehind && link.back(late));
      assert.deepEqual(await rig.run(family.requests[1]), expected[1]);
    });

    if (family.large) {
      it('a peer that never reads', async () => {
        const rig = await Rig.start(family, { timeout: 1000 });
        await rig.runAll();
        rig.delivered = '';
        let deaf;
        rig.meddle = (_, link) => (deaf = link).client.pause();
        assert.equal(await rig.run(family.large), 'OUTCOME_UNKNOWN');
        deaf.reset();
        await judge(rig, []);
      });
    }

    it('one byte at a time', async () => {
      const rig = await Rig.start(family);
      let trickle = Promise.resolve();
      const pass = async (chunk, link) => {
        for (const byte of chunk) await nextTurn(link.forward(Buffer.of(byte)));
      };
      rig.meddle = (chunk, link) => link.hold((trickle = trickle.then(() => pass(chunk, link))));
      assert.deepEqual(await rig.runAll(), expected);
    });

    it('every reply doubled, as late as the next request', async () => {
      const rig = await Rig.start(family);
      await rig.runAll();
      const replies = new Map();
      rig.meddle = (chunk, link) => {
        const earlier = replies.get(link.client) ?? Buffer.alloc(0);
        if (link.toDevice) link.back(earlier);
        replies.set(link.client, link.toDevice ? Buffer.alloc(0) : Buffer.concat([earlier, chunk]));
      };
      const count = family.identified;
      assert.deepEqual((await rig.runAll()).slice(0, count), expected.slice(0, count));
    });

    it('a reply to nobody before each real one', async () => {
      const rig = await Rig.start(family);
      await rig.runAll();
      rig.meddle = (_, link) => void (link.toDevice && link.back(family.unknown));
      assert.deepEqual(await rig.runAll(), expected);
    });

    const spoilers = {
      'an endless frame': (link) =>
        link.forward(Buffer.concat([Buffer.from(family.endless), Buffer.alloc(33 * 1024 * 1024, 'x')])),
      ...Object.fromEntries(
        Object.entries(HOSTILE).map(([fault, xml]) => [fault, (link) => link.forward(family.frame(xml))]),
      ),
    };
    for (const [fault, spoil] of Object.entries(spoilers)) {
      it(fault, async () => {
        const rig = await Rig.start(family, { timeout: fault.includes('endless') ? 5000 : 700 });
        rig.atReply((_, link) => spoil(link));
        const outcome = await rig.run(first);
        const failure = family.timesDone ? 'OUTCOME_UNKNOWN' : 'BAD_REPLY';
        assert.equal(outcome, family.outlastsLostReply ? expected[0] : failure);
        await judge(rig, [outcome]);
      });
    }

    it('a reboot in mid-request', async () => {
      const rig = await Rig.start(family);
      rig.atReply(() => rig.simulator.powerCycle(50));
      const outcomes = await rig.runAll();
      assert.deepEqual(outcomes, ['OUTCOME_UNKNOWN', ...expected.slice(1)]);
      await judge(rig, outcomes);
    });
  });
}
