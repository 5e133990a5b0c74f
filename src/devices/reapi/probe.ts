import { unlessRefused } from '../../errors';
import { listNames } from '../../actions/suggest';
import { pathOf } from './resolve';
import { linkSteps } from '../../family/link-steps';
import type { Finding, ProbeStep } from '../../family/probe';
import type { Cartridge } from './cartridges';
import type { ReapiClient } from './client';
import { reapiCommand } from './commands';
import { reapiJob } from './job';
import { reapiLabelContent } from './label-content';

/** The condition report counts from 1, and commands take the device's id, which counts from 0. */
function nameHead(id: Cartridge['printheadId']): string {
  return id !== null && /^\d+$/.test(id) ? `head ${Number(id) + 1} (id ${id})` : `head ${id ?? '?'}`;
}

function describeCartridges(cartridges: Cartridge[]): Finding {
  const heads = cartridges.map(({ printheadId, gaugePercent, warnings, errors }) => {
    const conditions = [
      ...errors.map((name) => `${name} error`),
      ...warnings.map((name) => `${name} warning`),
    ];
    const level = gaugePercent === null ? 'level unknown' : `${Math.round(gaugePercent)} %`;
    return [`${nameHead(printheadId)}: ${level}`, ...conditions].join(', ');
  });
  const needsCare = cartridges.some(({ warnings, errors }) => warnings.length + errors.length > 0);
  return {
    detail: heads.join('; ') || 'no cartridge',
    remedy: needsCare ? 'Check or replace the cartridge.' : undefined,
  };
}

async function describeMarker(coder: ReapiClient): Promise<Finding> {
  const { family } = await coder.run(reapiCommand.GETDEVICEINFO);
  if (family === 'Laser') {
    const units = await coder.run(reapiCommand.LASERUNITINFO);
    const problems = units.flatMap(({ extInterlock, errors }) =>
      extInterlock?.status === 'open' ? ['interlock open', ...errors] : errors,
    );
    if (problems.length === 0) return { detail: 'the laser reports no error' };
    return { detail: problems.join(', '), remedy: "Close the interlock, and see the laser's panel." };
  }
  // Older firmware does not name its family, and may well be an HR.
  const cartridges =
    family === 'HR' || family === null
      ? await unlessRefused(coder.run(reapiCommand.GETCARTRIDGES))
      : undefined;
  return cartridges ? describeCartridges(cartridges) : { detail: 'this device reports no ink level' };
}

export const reapiProbe: readonly ProbeStep<ReapiClient>[] = [
  ...linkSteps('REA-PI'),
  {
    name: 'device',
    run: async (coder) => {
      const { family, kind, firmware, serialNumber, protocolVersion } = await coder.run(
        reapiCommand.GETDEVICEINFO,
      );
      const model = `REA JET ${family ?? kind ?? 'device'}`;
      return {
        model,
        firmware: firmware ?? undefined,
        detail: `${model}, firmware ${firmware ?? 'unknown'}, serial number ${serialNumber ?? 'unknown'}, REA-PI ${protocolVersion}`,
      };
    },
  },
  {
    name: 'job',
    run: async (coder) => {
      const { filename, running } = await coder.run(reapiJob.state);
      const state =
        filename === null ? 'no job is loaded' : `${filename} is ${running ? 'running' : 'stopped'}`;
      return { state, detail: state };
    },
  },
  {
    name: 'label',
    optional: true,
    run: async (coder) => {
      if ((await coder.run(reapiJob.state)).filename === null) return { detail: 'none without a job' };
      if (!(await coder.enqueue(({ commander }) => Promise.resolve(commander.has('GETLABELCONTENT')))))
        return { detail: 'this firmware cannot list its contents' };
      return {
        detail: `variable contents: ${listNames((await coder.run(reapiLabelContent.get)).map(pathOf))}`,
      };
    },
  },
  { name: 'marker', optional: true, run: describeMarker },
  {
    name: 'clock',
    optional: true,
    run: async (coder) => ({ detail: (await coder.run(reapiCommand.GETDATETIME)).time }),
  },
  {
    name: 'job files',
    optional: true,
    run: async (coder) => ({ detail: listNames(await coder.run(reapiJob.list)) }),
  },
];
