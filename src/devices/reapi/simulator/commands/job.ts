import { leaf, type XmlElement } from '../../../../xml';
import { codeNamed, Refusal } from '../codes';
import type { Engine } from '../engine';
import { readEntries, unchangedIn, type WriteMode } from '../entries';
import type { Loader } from '../loader';
import type { ReapiSwitches } from '../switches';
import { change, type Commands, onJob, requireFilename, requireFlag, requireText, wholeIn } from './command';

const MAX_COUNT = 2 ** 31 - 1;

/** What the job commands act on. */
export interface JobSystem {
  readonly engine: Engine;
  readonly loader: Loader;
  readonly switches: ReapiSwitches;
}

function load({ engine, loader, switches }: JobSystem, filename: string, entries?: XmlElement[]): void {
  const job = engine.prepare(filename, entries);
  loader.add(switches.now.loadMs, () => engine.assign(job));
}

/** Returns whether the command asked for it. */
export function reloadIfAsked(system: JobSystem, data: XmlElement): boolean {
  const isAsked = data.textOf('ReloadJob')?.toLowerCase() === 'true';
  if (isAsked) load(system, system.engine.requireJob().filename);
  return isAsked;
}

function start(system: JobSystem, data: XmlElement): void {
  const { engine, loader, switches } = system;
  const waits = reloadIfAsked(system, data) && loader.isBusy;
  const run = (): void => {
    engine.requireJob();
    engine.requireStopped();
    if (switches.now.startError) engine.fail(codeNamed('VERRIEGELUNG_OPEN'));
    else engine.start();
  };
  // The reply has gone out by then, so only an event can tell of a failure.
  const runLate = (): void => {
    try {
      run();
    } catch (error) {
      engine.fail(error instanceof Refusal ? error.status : codeNamed('FAILED'));
    }
  };
  if (waits) loader.add(0, runLate);
  else run();
}

function set({ engine, switches }: JobSystem, entries: XmlElement[], mode: WriteMode): void {
  const { refusesUnchanged, refusesPartlyUnchanged } = switches.now;
  const same = refusesUnchanged || refusesPartlyUnchanged ? unchangedIn(engine.requireJob(), entries) : [];
  if (same.includes(true) && (refusesPartlyUnchanged || !same.includes(false)))
    throw new Refusal('CONTENT_UNCHANGED');
  engine.write(entries, mode);
}

/** The commands for jobs and their labels. */
export function jobCommands(system: JobSystem): Commands {
  const { engine, loader } = system;
  return {
    SETJOB: onJob((data) => load(system, requireFilename(data))),
    SETJOBANDDATA: onJob(
      (data) => load(system, requireFilename(data), data.child('Entries')?.all('Entry')),
      '3.9',
    ),
    CLEARJOB: onJob(() => {
      engine.requireStopped();
      loader.add(0, () => {
        engine.halt();
        engine.clear();
      });
    }),
    STARTJOB: onJob((data) => start(system, data)),
    STOPJOB: onJob(() => engine.stop()),
    SETLABELCONTENT: change((data) => set(system, data.all('Entry'), 'contents')),
    ADDLABELCONTENT: change((data) => engine.write(data.all('Entry'), 'append'), '3.5'),
    SETLABELOBJECT: change((data) => set(system, data.all('Entry'), 'all')),
    GETLABELCONTENT: { since: '3.2', run: (data) => readEntries(engine.requireJob(), data, false) },
    GETLABELOBJECT: { since: '3.2', run: (data) => readEntries(engine.requireJob(), data, true) },
  };
}

/** The commands for missing content and for content buffers. */
export function bufferCommands(engine: Engine): Commands {
  const { noBuffer, bufferControl } = engine;
  const readTrigger = (data: XmlElement): number => wholeIn(data.textOf('PrintTrigger'), 0, 0);
  return {
    GETNOPRINTBUFFERMODE: {
      since: '3.3',
      run: (data) => [leaf('PrintTrigger', readTrigger(data)), ...noBuffer.elements],
    },
    SETNOPRINTBUFFERMODE: change((data) => {
      readTrigger(data);
      const offset = requireText(data, 'NoBufferOffset');
      if (!/^\d{1,6}(\.\d+)?$/.test(offset)) throw new Refusal('INVALID_PARAMS');
      Object.assign(noBuffer, {
        mode: wholeIn(data.textOf('NoBufferMode'), 0, 4),
        offset: Number(offset),
        rejectMode: wholeIn(data.textOf('PrintRejectMode'), 0, 2),
      });
    }, '3.3'),
    CONFIRMPRINTREJECT: onJob(() => engine.confirmReject(), '3.3'),
    GETCONTENTBUFFERCONTROL: {
      since: '3.5',
      run: () => [
        leaf('MaxBufferSize', 0),
        leaf('BufferUnderrun', bufferControl.underrun),
        leaf('BufferFull', bufferControl.full),
        leaf('Expiration', bufferControl.expiration),
        leaf('ExpireDelay', bufferControl.expireDelay),
      ],
    },
    SETCONTENTBUFFERCONTROL: change((data) => {
      Object.assign(bufferControl, {
        underrun: wholeIn(data.textOf('BufferUnderrun'), 0, MAX_COUNT),
        full: wholeIn(data.textOf('BufferFull'), 0, MAX_COUNT),
        expiration: requireFlag(data, 'Expiration'),
        expireDelay: wholeIn(data.textOf('ExpireDelay'), 0, MAX_COUNT),
      });
    }, '3.5'),
  };
}
