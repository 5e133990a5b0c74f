// A scripted coder that keeps a job, its subscriptions and its contents by the manual's rules.
const { owned } = require('./hooks');
const { entry, scriptedCoder, status } = require('./scripted');

const JOB = '<Job>0</Job>';
const DEFAULTS = { batch: 'DEFAULT', article: '0803' };

const valuesIn = (data) =>
  Array.from(data.matchAll(/<Object>(\w+)<.*?<Value>([^<]*)/g), ([, object, value]) => [object, value]);

/**
 * `loadMs`: the old job stays that long. `repeatsJobSet`: the same job raises JOBSET too. `isLax`: any UNSUBSCRIBE
 * is accepted. `tellsState`: false if no subscription is answered with the state.
 * `script` comes first, with the command and the device, and returns as for `scriptedCoder`.
 */
async function coderWithJobs({
  loadMs = 0,
  repeatsJobSet,
  isLax,
  tellsState = true,
  versions,
  script,
  ...initial
} = {}) {
  const timers = [];
  owned({ close: () => timers.forEach(clearTimeout) });
  const device = {
    job: 'old.job',
    running: false,
    values: { ...DEFAULTS },
    subscribed: new Set(),
    /** The lot that the job had at each start. */
    startedWith: [],
    ...initial,
    tell: (event, data = JOB) => device.subscribed.has(event) && coder.send(event, data),
    tellJob: (job = device.job) => device.tell('JOBSET', `${JOB}<Filename>${job}</Filename>`),
    assign(job, values = []) {
      const isNews = job !== device.job || repeatsJobSet;
      Object.assign(device, { job, values: { ...DEFAULTS, ...Object.fromEntries(values) } });
      for (const event of device.subscribed) if (event !== 'JOBSET') device.subscribed.delete(event);
      if (isNews) device.tellJob();
    },
    load(job, values) {
      if (loadMs === 0) device.assign(job, values);
      else timers.push(setTimeout(device.assign, loadMs, job, values));
    },
    run(running) {
      device.running = running;
      if (running) device.startedWith.push(device.values.batch);
      device.tell(running ? 'JOBSTARTED' : 'JOBSTOPPED');
    },
    restartAtPanel() {
      device.assign(device.job);
      device.run(true);
    },
  };

  function refusalOf(name, event) {
    const needsJob = /^(START|STOP)JOB|LABEL/.test(name) || (name === 'SUBSCRIBE' && event !== 'JOBSET');
    if (needsJob && device.job === '') return status(102, 12);
    if (/^(SET|CLEAR|START)JOB/.test(name) && device.running) return status(102, 10);
    if (name === 'STOPJOB' && !device.running) return status(102, 11);
    if (name === 'UNSUBSCRIBE' && !device.subscribed.delete(event) && !isLax) return status(400, 10);
  }

  function answer({ name, data, reply }) {
    const [, event] = /<EVENT>(\w+)/.exec(data) ?? [];
    const refusal = refusalOf(name, event);
    if (refusal) return reply('', refusal);
    const label = Object.entries(device.values).map(([object, value]) =>
      entry('1', object, 'text_1', [value]),
    );
    reply(name === 'GETLABELCONTENT' ? label.join('') : '');
    if (name === 'SUBSCRIBE') {
      device.subscribed.add(event);
      if (event === 'JOBSET') device.tellJob();
      if (tellsState && event === (device.running ? 'JOBSTARTED' : 'JOBSTOPPED')) device.tell(event);
    }
    if (name.startsWith('SETJOB')) device.load(/<Filename>([^<]*)/.exec(data)[1], valuesIn(data));
    if (name === 'CLEARJOB') device.assign('');
    if (name === 'SETLABELCONTENT') Object.assign(device.values, Object.fromEntries(valuesIn(data)));
    if (data.includes('<ReloadJob>True')) device.load(device.job);
    if (name === 'STARTJOB' || name === 'STOPJOB') device.run(name === 'STARTJOB');
  }

  const coder = await scriptedCoder(
    (command) => {
      const scripted = script?.(command, device);
      if (scripted !== undefined || command.name === 'GETDEVICEINFO') return scripted;
      answer(command);
      return null;
    },
    { versions },
  );
  const changes = () =>
    coder.commands.items.map(({ name }) => name).filter((name) => /^(SET|START|STOP|CLEAR)/.test(name));
  return Object.assign(coder, { device, changes });
}

module.exports = { coderWithJobs };
