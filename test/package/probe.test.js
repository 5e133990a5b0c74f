const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { probe, pxmlProbe, reapiJob, reapiProbe } = require('../..');
const { markline } = require('../support/cli');
const { temporaryFolder } = require('../support/hooks');
const { freePort, scriptedCoder, serve } = require('../support/scripted');
const { simulatedCoder, simulatedPrinter } = require('../support/simulated');

const run = (family, port, ...more) =>
  markline('probe', family, '127.0.0.1', '--port', String(port), ...more).ended;

describe('markline probe', () => {
  it('passes a healthy printer', async () => {
    const { simulator } = await simulatedPrinter();
    const { code, text } = await run('pxml', simulator.port);
    assert.equal(code, 0, text);
    assert.match(text, /PASS +device +.*PXML 2\.2/);
    assert.doesNotMatch(text, /WARN|FAIL/);
  });

  it('passes a healthy coder, and records a trace in which it only reads', async () => {
    const { simulator } = await simulatedCoder();
    simulator.engine.load('demojob_1ph.job');
    const file = path.join(temporaryFolder(), 'trace.jsonl');
    const { code, text } = await run('reapi', simulator.port, '--trace', file);
    assert.equal(code, 0, text);
    assert.match(text, /PASS +job +demojob_1ph.job is stopped/);
    assert.match(text, /1\/batch\/text_1/);
    assert.doesNotMatch(text, /WARN|FAIL/);
    const sent = fs
      .readFileSync(file, 'utf8')
      .trim()
      .split('\n')
      .map(JSON.parse)
      .filter(({ event }) => event === 'sent')
      .flatMap(({ text }) => /<Command name="(\w+)"/.exec(text)?.[1] ?? []);
    assert.ok(sent.includes('GETCARTRIDGES'));
    for (const name of sent) assert.match(name, /^(GET|LIST|SUBSCRIBE|UNSUBSCRIBE)/);
  });

  it('names the remedy for a refused connection', async () => {
    const { code, text } = await run('reapi', await freePort());
    assert.equal(code, 1);
    assert.match(text, /FAIL +connection .*refused the connection\n +Check the address and the port/);
  });

  it('suspects UCP when a printer stays silent, and the port when a coder does', async () => {
    const { port } = await serve(() => {});
    const [printer, coder] = await Promise.all(
      ['pxml', 'reapi'].map((name) => run(name, port, '--timeout', '1000')),
    );
    assert.match(printer.text, /PASS +connection.*\nFAIL +protocol .*stays silent\n.*UCP/);
    assert.match(coder.text, /FAIL +protocol .*stays silent\n.*REA-PI port/);
  });

  it('says when there is no common version', async () => {
    const { port } = await scriptedCoder(undefined, { versions: ['7.0'] });
    const { code, text } = await run('reapi', port);
    assert.equal(code, 1);
    assert.match(text, /FAIL +protocol .*no common REA-PI version: the device offers 7\.0.*\n +Update/);
  });

  it('refuses arguments that cannot work', async () => {
    for (const [args, reason] of [
      [['reapi'], /give the device's one address/],
      [['reapi', '127.0.0.1:22171'], /no port or scheme/],
      [['reapi', '127.0.0.1', '--trace', temporaryFolder()], /cannot write the trace/],
    ]) {
      const { code, text } = await markline('probe', ...args).ended;
      assert.equal(code, 2);
      assert.match(text, reason);
    }
  });
});

describe('probe', () => {
  it('runs on a client that is in use, and leaves it connected', async () => {
    const { coder } = await simulatedCoder();
    await coder.run(reapiJob.change, { filename: 'demojob_1ph.job' });
    const states = [];
    coder.on('state', (state) => states.push(state));
    const { ok, model, state } = await probe(coder, reapiProbe);
    assert.deepEqual([ok, model, state], [true, 'REA JET HR', 'demojob_1ph.job is running']);
    assert.deepEqual(states, []);
  });

  it('numbers a head as the condition report does, beside the id that commands take', async () => {
    const { simulator, coder } = await simulatedCoder();
    simulator.raiseFault('INK_EMPTY');
    const { steps } = await probe(coder, reapiProbe);
    assert.match(steps.map(({ detail }) => detail).join('\n'), /^head 1 \(id 0\): .*Ink error/m);
  });

  it("warns of a printer's fault, and goes on", async () => {
    const { simulator, printer } = await simulatedPrinter();
    simulator.raiseFault('Paper Jam');
    const { ok, steps } = await probe(printer, pxmlProbe);
    assert.ok(ok);
    assert.match(steps.find(({ step, outcome }) => step === 'fault' && outcome === 'warn').detail, /2002/);
  });
});
