/** Real devices of Node's WebGPU, watched or tampered with. */
import { create } from "webgpu";

const gpu = create(["disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension"]);

/** A device with the default limits, which counts what is asked of it. `onSubmit` hears the number of each submit. */
export async function watchedDevice(onSubmit = (_count: number, _device) => {}) {
  const adapter = await gpu.requestAdapter();
  if (!adapter) throw new Error("Node has no WebGPU adapter.");
  const device = await adapter.requestDevice();
  const counts = { dispatches: 0, readBacks: 0, submits: 0, liveBuffers: 0, largestBuffer: 0 };
  const spy = (owner, name, listen) => {
    const original = owner[name].bind(owner);
    const value = (...parameters) => {
      const result = original(...parameters);
      listen(result, ...parameters);
      return result;
    };
    Object.defineProperty(owner, name, { value, configurable: true });
  };
  spy(device, "createBindGroup", () => counts.dispatches++);
  spy(device, "createBuffer", (buffer, { size }) => {
    counts.liveBuffers++;
    counts.largestBuffer = Math.max(counts.largestBuffer, size);
    spy(buffer, "mapAsync", () => counts.readBacks++);
    spy(buffer, "destroy", () => counts.liveBuffers--);
  });
  const { queue } = device;
  Object.defineProperty(device, "queue", { value: queue });
  spy(queue, "submit", () => onSubmit(++counts.submits, device));
  return { device, counts };
}

/** Makes a device claim a smaller binding limit, so that cutting to fit can be tested on small arrays. */
export function narrow(device, bytes: number) {
  const { maxComputeInvocationsPerWorkgroup, maxBufferSize } = device.limits;
  Object.defineProperty(device, "limits", {
    value: { maxComputeInvocationsPerWorkgroup, maxBufferSize, maxStorageBufferBindingSize: bytes },
  });
}

/** Makes a device's compiler get something wrong, by default one constant. */
export function miscompile(device, right = "PI = 3.14159", wrong = "PI = 3.14259") {
  const original = device.createShaderModule.bind(device);
  const value = (descriptor) => original({ ...descriptor, code: descriptor.code.replace(right, wrong) });
  Object.defineProperty(device, "createShaderModule", { value });
}
