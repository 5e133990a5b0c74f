// `npm run bench [part…]`: Markline beside hand-wired core flows. PROFILE=folder keeps Node-RED's CPU profiles.
const { fork } = require('node:child_process');
const os = require('node:os');
const flows = require('./flows');
const { ordersOf } = require('../../test/support/orders');
const { inTurns, median, quantile, report, withDevices, withNodeRed, withRig } = require('./rig');

const PROTOCOLS = { pxml: 3.5, reapi: 2 };
const each = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** Contenders that each run `work` in a fresh Node-RED. */
function contenders(protocol, chains, work) {
  return each(
    chains,
    (chain, name) => () =>
      withRig({ protocol, greets: name === 'markline' }, chain, (rig) => work(rig, name)),
  );
}

async function whenConnected({ devices, meter }, count, isMarkline = true) {
  await devices.connected({ count });
  if (isMarkline) await meter.connected({ count });
}

async function flood({ devices, meter }, protocol, count) {
  await meter.begin();
  const [, result] = await Promise.all([devices.flood({ protocol, count }), meter.end({ count })]);
  if (result.events !== count) throw new Error(`${result.events} of ${count} events arrived`);
  return result;
}

async function events() {
  for (const [protocol, target] of Object.entries(PROTOCOLS)) {
    const perEvent = async (rig, name) => {
      await whenConnected(rig, 1, name === 'markline');
      const count = name === 'core' ? 50_000 : 200_000;
      await flood(rig, protocol, count / 2);
      return (await flood(rig, protocol, count)).cpu / count;
    };
    const { markline, core, ceiling } = each(
      await inTurns(3, contenders(protocol, flows.events(protocol), perEvent)),
      median,
    );
    const times = `${markline.toFixed(1)} µs, core flow ${core.toFixed(1)} µs, ceiling ${ceiling.toFixed(1)} µs`;
    const ratios = `${(core / markline).toFixed(1)}× the core flow, ${Math.round((100 * ceiling) / markline)} % of the ceiling`;
    report(`${protocol} CPU per event`, `${times}: ${ratios}`, core / markline >= target);
  }
}

async function commands() {
  for (const protocol of Object.keys(PROTOCOLS)) {
    const times = async ({ meter }) => (await meter.roundTrips({ count: 15_000 })).slice(5000);
    const { markline, core } = await inTurns(3, contenders(protocol, flows.commands(protocol), times));
    for (const [name, share] of Object.entries({ median: 0.5, p99: 0.99 })) {
      const [ours, theirs] = [markline, core].map((rounds) => quantile(rounds.flat(), share));
      report(
        `${protocol} round trip, ${name}`,
        `${Math.round(ours)} µs, core flow ${Math.round(theirs)} µs`,
        ours <= theirs,
      );
    }
  }
}

function runFleet(protocol, count, seconds) {
  return withRig({ protocol, count, greets: true }, flows.events(protocol).markline, async (rig) => {
    await whenConnected(rig, count);
    const idle = await rig.meter.usage();
    const sent = 10 * count * seconds;
    await rig.meter.begin();
    await rig.devices.pace({ protocol, count: sent, perSecond: 10 * count });
    return { idle, sent, ...(await rig.meter.end({ count: sent, patience: 5000 })) };
  });
}

async function fleet() {
  for (const protocol of Object.keys(PROTOCOLS)) {
    const [one, tenth, all] = [
      await runFleet(protocol, 1, 0),
      await runFleet(protocol, 50, 15),
      await runFleet(protocol, 500, 15),
    ];
    const added = (run, kind) => run.idle[kind] - one.idle[kind];
    const [heap, rss] = ['heap', 'rss'].map((kind) => added(all, kind) / 499 / 1000);
    const name = `500 ${protocol} devices`;
    report(
      `${name} at 10 events/s`,
      `${all.sent - all.events} of ${all.sent} lost, loop delay p99 ${all.delayP99.toFixed(1)} ms`,
      all.events === all.sent && all.delayP99 < 20,
    );
    report(
      `${name}, each while idle`,
      `${heap.toFixed(0)} KB heap, ${rss.toFixed(0)} KB resident`,
      Math.max(heap, rss) < 200,
    );
    reportGrowth(`${name} against 50`, all.cpu / tenth.cpu, added(all, 'heap') / added(tenth, 'heap'));
  }
}

function reportGrowth(figure, time, memory) {
  report(
    figure,
    `${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`,
    time <= 12 && memory <= 12,
  );
}

function growth() {
  return withDevices(async (devices) => {
    const [port] = await devices.listen({ protocol: 'pxml' });
    const cost = (kind, size) => async () => {
      const child = fork(require.resolve('./growth'), { execArgv: ['--expose-gc'] });
      const measure = ordersOf(child)[kind];
      return measure({ port, size }).finally(() => child.kill());
    };
    for (const [figure, kind, size] of [
      ['a frame of 24 MB against 2.4 MB', 'frame', 1_800_000],
      ['a queue of 10,000 against 1,000', 'queue', 1000],
    ]) {
      const { small, large } = await inTurns(7, { small: cost(kind, size), large: cost(kind, 10 * size) });
      const [time, memory] = ['time', 'memory'].map(
        (key) => median(large.map((run) => run[key])) / median(small.map((run) => run[key])),
      );
      reportGrowth(figure, time, memory);
    }
  });
}

async function start() {
  const timed = (linked) => () => {
    const before = performance.now();
    return withNodeRed([], { linked }, () => performance.now() - before);
  };
  const { bare, loaded } = each(await inTurns(15, { bare: timed(false), loaded: timed(true) }), median);
  const added = (100 * (loaded - bare)) / bare;
  report(
    "Node-RED's start",
    `${Math.round(loaded)} ms, without the package ${Math.round(bare)} ms: ${added.toFixed(1)} % more`,
    added < 10,
  );
}

async function fairness() {
  const { markline, core } = flows.events('pxml', { heartbeat: 200, timeout: 1000 });
  const editorTimes = async (rig, name) => {
    await whenConnected(rig, 1, name === 'markline');
    await fetch(`${rig.url}settings`);
    let result;
    flood(rig, 'pxml', name === 'markline' ? 600_000 : 100_000).then((ended) => (result = ended));
    const times = [];
    while (!result) {
      const before = performance.now();
      await (await fetch(`${rig.url}settings`)).text();
      times.push(performance.now() - before);
    }
    return { slowest: Math.round(Math.max(...times)), ...result };
  };
  const {
    markline: [ours],
    core: [theirs],
  } = await inTurns(1, contenders('pxml', { markline, core }, editorTimes));
  const text = `slowest editor request ${ours.slowest} ms, core flow ${theirs.slowest} ms; ${ours.disconnected} disconnections`;
  report('under a flood', text, ours.slowest <= theirs.slowest && ours.disconnected === 0);
}

const PARTS = { events, commands, fleet, growth, start, fairness };

async function main(names) {
  console.log(
    `${os.availableParallelism()} × ${os.cpus()[0].model}, Node.js ${process.version}, Node-RED ${require('node-red/package.json').version}`,
  );
  for (const name of names.length > 0 ? names : Object.keys(PARTS)) await PARTS[name]();
}

main(process.argv.slice(2));
