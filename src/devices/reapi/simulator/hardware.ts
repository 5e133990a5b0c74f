import { element, leaf, type XmlChildren } from '../../../xml';
import { type Code, Refusal } from './codes';
import { Ink } from './ink';
import type { Model } from './models';

/** The faults that show as a laser's errors. */
const LASER_ERRORS = new Map([
  ['OVERTEMPERATURE_FAULT', 'Overtemp'],
  ['SAFETY_CIRCUIT_FAILURE', 'SafetyRelay'],
]);

const SC_RESTART_PAUSE_MS = 2000;

/** The heads, and what only some families have: cartridges, a laser, a jet. */
export class Hardware {
  /** Each head's prints; they survive a power cut. */
  readonly printCounters: number[];
  readonly ink?: Ink;
  readonly laser?: { shutter: string; pilotLaser: string };
  readonly jet?: { running: boolean };
  stoppedAt = -Infinity;
  private purgeTimer?: NodeJS.Timeout;

  constructor(
    readonly model: Model,
    private readonly announce: (event: string, data: XmlChildren) => void,
  ) {
    this.printCounters = Array.from({ length: model.heads }, () => 0);
    if (model.family === 'HR') this.ink = new Ink(model.heads);
    if (model.family === 'Laser') this.laser = { shutter: 'open', pilotLaser: 'inactive' };
    if (model.family === 'SC') this.jet = { running: true };
  }

  get isPurging(): boolean {
    return this.purgeTimer !== undefined;
  }

  /** Each group has one head, as far as there are heads. */
  headsFor(groups: readonly string[] = []): number[] {
    return groups.slice(0, this.model.heads).map((_, head) => head);
  }

  requireReady(heads: readonly number[]): void {
    if (this.isPurging) throw new Refusal('GROUP_PURGING');
    if (this.lacksInk(heads)) throw new Refusal('INK_EMPTY');
    if (this.jet?.running === false) throw new Refusal('HEAD_NOT_READY');
    if (this.jet && performance.now() - this.stoppedAt <= SC_RESTART_PAUSE_MS)
      throw new Refusal('ENTITY_ACTIVE');
  }

  lacksInk(heads: readonly number[]): boolean {
    return heads.some((head) => this.ink?.blocks(head));
  }

  countPrint(heads: readonly number[]): void {
    for (const head of heads) {
      this.printCounters[head] = (this.printCounters[head] ?? 0) + 1;
      this.ink?.use(head);
    }
  }

  purge(durationMs: number): void {
    this.purgeTimer = setTimeout(() => {
      this.purgeTimer = undefined;
      this.announce('PURGECOMPLETED', [leaf('Status', 'completed')]);
    }, durationMs);
  }

  powerOff(): void {
    clearTimeout(this.purgeTimer);
    this.purgeTimer = undefined;
  }

  laserReport(fault: Code | undefined): XmlChildren {
    if (!this.laser) throw new Refusal('SUBSCRIPTION_FAILED');
    const error = LASER_ERRORS.get(fault?.name ?? '');
    return [
      element('Laserunit', { id: 0 }, [
        leaf('Type', 'Simulated CO2'),
        leaf('Firmware', '1.0'),
        leaf('SerialNumber', '00000001'),
        leaf('Power', 30),
        element('ExtInterlock', { status: fault?.name === 'SECURITY_LOCK_OPEN' ? 'open' : 'closed' }),
        element('Shutter', { status: this.laser.shutter }),
        element('PilotLaser', { status: this.laser.pilotLaser, io: 'False' }),
        element('Warning'),
        element('Error', {}, error ? [element(error)] : []),
      ]),
    ];
  }

  announceLaser(fault: Code | undefined): void {
    if (this.laser) this.announce('LASERUNITINFO', this.laserReport(fault));
  }
}
