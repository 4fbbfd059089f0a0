/** The device was lost, or refused the work. The inputs are still on the host, so the work can be done again. */
export class GpuFailure extends Error {}

/** The job cannot fit this device's buffers however it is cut. The device itself is fine. */
export class GpuCapacity extends Error {}

/** The device failed its self-test. */
export class GpuUntrusted extends Error {}
