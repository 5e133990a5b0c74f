export { SnmpClient, type SnmpOptions } from './client';
