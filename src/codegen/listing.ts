import type { PlannedAlias, PlannedService } from '../compiler/plan.js';
import type { SourceLocation } from '../support/source-location.js';

/** What a container knows by an id. */
export type Listing = PlannedService | PlannedAlias;

export function serviceOf(listing: Listing): PlannedService {
  return 'service' in listing ? listing.service : listing;
}

export function locationOf(listing: Listing): SourceLocation {
  return 'service' in listing ? listing.location : listing.spec.location;
}
