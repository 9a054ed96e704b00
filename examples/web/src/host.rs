//! How a running query reaches JavaScript.

use std::io;

use digitscope::DigitQuery;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// Any object with these two methods.
    #[derive(Clone)]
    pub type Host;

    /// The finished share of the current stage, from 0 to 1.
    #[wasm_bindgen(method)]
    fn progress(this: &Host, share: f64);

    /// `bytes` is a view of the module's memory, and is valid only during the call.
    #[wasm_bindgen(method, js_name = write)]
    fn receive(this: &Host, bytes: &[u8]);
}

impl Host {
    /// `query`, with its progress reported here.
    pub(crate) fn watch(&self, query: &DigitQuery) -> DigitQuery {
        let host = self.clone();
        query
            .clone()
            .on_progress(move |now| host.progress(now.done() as f64 / now.total().max(1) as f64))
    }
}

impl io::Write for Host {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.receive(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
