export { PxmlSimulator, type PxmlSimulatorOptions } from './simulator';
