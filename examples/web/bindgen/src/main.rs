//! Does what `wasm-bindgen --target web` does, so that there is no tool to install, and its version
//! is always that of the `wasm-bindgen` crate in the lock file.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, directory] = &arguments[..] else {
        return Err("usage: bindgen MODULE.wasm DIRECTORY".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("digitscope").web(true)?.remove_name_section(true);
    Ok(bindgen.generate(directory)?)
}
