import { existsSync } from 'node:fs';
import { probe, type ProbeReport } from '../../src/family/probe';
import { OpenStore } from '../../src/queue/store/open-store';
import { readStore } from '../queue/queue-settings';
import type { Draft } from './draft';

/** Opens the queue's store and counts what waits. It prints nothing, and makes no SQLite file. */
export function testQueue({ RED, saved, credentials }: Draft): Promise<ProbeReport> {
  const { options } = readStore(RED, saved, credentials);
  const model = options.store === 'postgres' ? 'PostgreSQL' : 'SQLite';
  const run = async (): Promise<{ detail: string; model: string }> => {
    if (options.store !== 'postgres' && !existsSync(options.file))
      return { model, detail: `a new, empty queue will be made in ${options.file}` };
    const store = new OpenStore(
      { ...options, markFile: false },
      { warning: () => undefined, changed: () => undefined },
    );
    try {
      const { waiting, attention } = await store.look(({ standing }) => standing);
      return { model, detail: `labels that wait: ${waiting}; jobs that need attention: ${attention}` };
    } finally {
      await store.close();
    }
  };
  return probe({ name: 'queue' }, [{ name: 'store', run }]);
}
