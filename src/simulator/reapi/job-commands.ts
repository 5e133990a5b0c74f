import { element, type XmlChildren, type XmlElement } from '../../xml';
import type { Command, Commands } from './client';
import { Refusal } from './codes';
import type { Engine } from './engine';
import { readEntries, type WriteMode } from './label-commands';

export function requireText(data: XmlElement, name: string): string {
  const text = data.textOf(name);
  if (text === undefined) throw new Refusal('REAPICOMMAND_INCOMPLETE');
  return text;
}

export function requireFilename(data: XmlElement): string {
  const filename = requireText(data, 'Filename');
  if (!/^[a-z0-9_]+(\.[a-z0-9]+)?$/.test(filename)) throw new Refusal('INVALID_FILENAME');
  return filename;
}

export function onJob(run: (data: XmlElement) => void, since?: string): Command {
  return {
    since,
    run: (data): XmlChildren => {
      if ((data.child('Job')?.attribute('id') ?? '0') !== '0') throw new Refusal('JOB_NOT_EXISTS');
      run(data);
      return [element('Job', { id: 0 })];
    },
  };
}

/** The commands for jobs and their labels. */
export function jobCommands(engine: Engine): Commands {
  const write = (mode: WriteMode, since?: string): Command => ({
    since,
    run: (data): XmlChildren => {
      engine.write(data.all('Entry'), mode);
      return [];
    },
  });
  return {
    SETJOB: onJob((data) => engine.load(requireFilename(data))),
    SETJOBANDDATA: onJob(
      (data) => engine.load(requireFilename(data), data.child('Entries')?.all('Entry')),
      '3.9',
    ),
    CLEARJOB: onJob(() => engine.clear()),
    STARTJOB: onJob((data) => {
      if (data.textOf('ReloadJob')?.toLowerCase() === 'true') engine.load(engine.requireJob().filename);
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
