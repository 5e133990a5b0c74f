import { element, leaf, type XmlElement } from '../../../../xml';
import { Refusal } from '../codes';
import type { Engine } from '../engine';
import { CARTRIDGE_ML, type Ink } from '../ink';
import { change, type Commands, oneOf, onJob, present, wholeIn } from './command';
import { type JobSystem, reloadIfAsked } from './job';

const ALL_HEADS = -1;

function fitted<Part>(part: Part | undefined): Part {
  return present(part, 'NO_SUCH_HARDWARE');
}

function purge(engine: Engine, requests: XmlElement[]): void {
  const { hardware } = engine;
  if (hardware.laser ?? hardware.jet) throw new Refusal('NO_SUCH_HARDWARE');
  if (requests.length === 0) throw new Refusal('PURGING_PURGE_WITHOUT_HEADS');
  const ids = requests.map((head) => wholeIn(head.attribute('id'), ALL_HEADS, Infinity));
  const seconds = requests.map(
    (head) => wholeIn(head.textOf('DropPulses'), 500, 6000) / wholeIn(head.textOf('Frequency'), 1000, 6000),
  );
  if (ids.includes(ALL_HEADS) && ids.length > 1) throw new Refusal('INVALID_PARAMS');
  if (new Set(ids).size < ids.length) throw new Refusal('PURGING_DUPLICATE_HEAD_FOUND');
  engine.requireJob();
  if (ids.some((id) => id !== ALL_HEADS && !engine.heads.includes(id)))
    throw new Refusal('PURGING_HEAD_NOT_FOUND');
  if (engine.running) throw new Refusal('PURGING_JOB_IS_RUNNING');
  if (hardware.isPurging) throw new Refusal('JOB_PURGING');
  hardware.purge(1000 * Math.max(...seconds));
}

function setParameters({ parameters }: Ink, data: XmlElement): void {
  const level = (name: string, old: number): number =>
    wholeIn(data.textOf(name) ?? String(old), 0, CARTRIDGE_ML);
  const changed = {
    warningLevel: level('InkWarningLevel', parameters.warningLevel),
    errorLevel: level('InkErrorLevel', parameters.errorLevel),
    warningEvent: oneOf(data.textOf('InkWarningEvent') ?? parameters.warningEvent, '', 'None', 'StopJob'),
    errorEvent: oneOf(data.textOf('InkErrorEvent') ?? parameters.errorEvent, '', 'None', 'StopJob'),
    voltageMode: oneOf(data.textOf('VoltageMode') ?? parameters.voltageMode, 'ChipVoltage', 'FixedVoltage'),
  };
  if (changed.warningLevel <= changed.errorLevel) throw new Refusal('INK_INVALID_ERROR_WARNING_LEVEL');
  Object.assign(parameters, changed);
}

/** The commands that only some families carry out. */
export function hardwareCommands(system: JobSystem): Commands {
  const { engine } = system;
  const { hardware } = engine;
  return {
    STARTPURGE: change((data) => purge(engine, data.all('Printhead')), '1.8'),
    GETCARTRIDGES: { since: '1.8', run: () => fitted(hardware.ink).report(engine.heads) },
    GETCARTRIDGEPARAMETER: {
      since: '1.8',
      run: () => {
        const { levels, parameters } = fitted(hardware.ink);
        return levels.map((_, id) =>
          element('Cartridge', { id }, [
            element('InkWarningLevel', { unit: 'ml' }, parameters.warningLevel),
            element('InkErrorLevel', { unit: 'ml' }, parameters.errorLevel),
            leaf('InkErrorEvent', parameters.errorEvent === 'StopJob' ? 'StopJob' : ''),
            leaf('VoltageMode', parameters.voltageMode),
          ]),
        );
      },
    },
    SETCARTRIDGEPARAMETER: change((data) => {
      setParameters(fitted(hardware.ink), data);
      engine.checkInk();
    }, '1.8'),
    SETDEVICEPROPERTY: change((data) => {
      const laser = fitted(hardware.laser);
      const unit = present(data.child('Laserunit'));
      wholeIn(unit.attribute('LaserUnitId'), 0, 0);
      const status = (name: string): string | undefined => unit.child(name)?.attribute('status');
      Object.assign(laser, {
        shutter: oneOf(status('Shutter') ?? laser.shutter, 'open', 'closed'),
        pilotLaser: oneOf(status('Pilotlaser') ?? laser.pilotLaser, 'active', 'inactive'),
      });
      hardware.announceLaser(engine.fault);
    }),
    STARTJET: onJob((data) => {
      const jet = fitted(hardware.jet);
      reloadIfAsked(system, data);
      jet.running = true;
    }),
    STOPJET: onJob((data) => {
      fitted(hardware.jet).running = false;
      engine.halt();
      reloadIfAsked(system, data);
    }),
  };
}
