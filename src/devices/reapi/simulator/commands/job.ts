import { leaf, type XmlElement } from '../../../../xml';
import { Refusal } from '../codes';
import type { Engine } from '../engine';
import { readEntries, type WriteMode } from '../entries';
import {
  change,
  type Command,
  type Commands,
  onJob,
  requireFilename,
  requireFlag,
  requireText,
  wholeIn,
} from './command';

const MAX_COUNT = 2 ** 31 - 1;

export function reloadIfAsked(engine: Engine, data: XmlElement): void {
  if (data.textOf('ReloadJob')?.toLowerCase() === 'true') engine.load(engine.requireJob().filename);
}

/** The commands for jobs and their labels. */
export function jobCommands(engine: Engine): Commands {
  const write = (mode: WriteMode, since?: string): Command =>
    change((data) => engine.write(data.all('Entry'), mode), since);
  return {
    SETJOB: onJob((data) => engine.load(requireFilename(data))),
    SETJOBANDDATA: onJob(
      (data) => engine.load(requireFilename(data), data.child('Entries')?.all('Entry')),
      '3.9',
    ),
    CLEARJOB: onJob(() => engine.clear()),
    STARTJOB: onJob((data) => {
      reloadIfAsked(engine, data);
      engine.start();
    }),
    STOPJOB: onJob(() => engine.stop()),
    SETLABELCONTENT: write('contents'),
    ADDLABELCONTENT: write('append', '3.5'),
    SETLABELOBJECT: write('all'),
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
