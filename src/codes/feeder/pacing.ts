import type { DeviceEvent } from '../../link/event-hub';
import type { Settlement, Track, Verdict } from './track';

/** How codes go into one kind of field. It lasts as long as its `Field`. */
export interface Pacing {
  /** Judges the track by what the device shows now, or begins one. */
  look(track: Track | undefined): Promise<Verdict>;
  send(codes: string[]): Promise<void>;
  /** Told of each event until the job or the connection ends. */
  hear(event: DeviceEvent): void;
  /** This client is about to change the job, which erases the evidence. */
  lastLook(): Promise<void>;
  /** What became of the track, now that the job was changed on a live connection. */
  conclude(track: Track): Settlement[] | Promise<Settlement[]>;
}
