// The features that the Rust code uses, those of Leptos and wgpu included. They are read from the modules as Trunk
// writes them, which still have the names of their functions.
import { eventFeature, globalFeature, memberFeature } from "./names.ts";

/** LLVM's names, and MDN's. Every browser with WebAssembly has those with none. */
const WASM_FEATURES: Record<string, string | null> = {
  "bulk-memory": "bulk-memory-operations",
  "bulk-memory-opt": "bulk-memory-operations",
  "call-indirect-overlong": "reference-types",
  "exception-handling": "exception-handling",
  "extended-const": "extended-constant-expressions",
  multivalue: "multi-value",
  "mutable-globals": null,
  "nontrapping-fptoint": "non-trapping-float-to-int-conversions",
  "reference-types": "reference-types",
  "sign-ext": "sign-extension-operations",
  simd128: "fixed-width-SIMD",
  "tail-call": "tail-calls",
};

/** Such as `web_sys::features::gen_Node::Node::insert_before::__wbg_insertBefore_10ab0c19b463c12b`. */
const IMPORT = /(?:web_sys|js_sys|webgpu_sys)(?:::\w+)*?::([A-Z]\w*)(?:<[^>]*>)?::\w+::__wbg_(?:set_)?([a-zA-Z0-9]+)\w*_[0-9a-f]{16}/g;

function section(module: WebAssembly.Module, name: string): Buffer {
  const [bytes] = WebAssembly.Module.customSections(module, name);
  if (bytes === undefined) throw new Error(`the module has no ${name} section`);
  return Buffer.from(bytes);
}

/** The instructions that the compiler was allowed to use. */
export function instructionFeatures(module: WebAssembly.Module): string[] {
  // Each is a plus sign, a byte of length and a name.
  const names = [...section(module, "target_features").toString("latin1").matchAll(/\+[^]([\w-]+)/g)];
  return names.flatMap(([, name = ""]) => {
    const feature = WASM_FEATURES[name];
    if (feature === undefined) throw new Error(`the build uses ${name}, which WASM_FEATURES does not list`);
    return feature === null ? [] : [`webassembly.${feature}`];
  });
}

/** The browser's functions that the module imports. */
export function importFeatures(module: WebAssembly.Module): string[] {
  const imports = [...section(module, "name").toString("latin1").matchAll(IMPORT)];
  return imports.flatMap(([, type = "", member = ""]) => memberFeature([type], member) ?? globalFeature(type) ?? []);
}

/** The events that Rust source listens for. In a module they are only strings. */
export function listenerFeatures(source: string): string[] {
  const listeners = [...source.matchAll(/(?:\bon:|\bev::|\bon\([^,]+, "|listener\w*\(")([a-z]+)/g)];
  return listeners.flatMap(([, name = ""]) => eventFeature(name) ?? []);
}
