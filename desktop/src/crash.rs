//! Puts a panic of the window's thread into words. wgpu panics on any error of the GPU, and egui on
//! a lost device, and neither can go on without a new window.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// What `run` gives, or else what to tell the player.
pub(crate) fn explained<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(run)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
        format!(
            "The game hit an error and stopped. Start it again, and press \"Back to your match\" \
             if you were in one. If its graphics keep failing, set WGPU_BACKEND=gl to draw with \
             OpenGL, or play in a browser.\n\nThe error: {cause}"
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_gives_its_cause_and_a_way_back() {
        assert_eq!(explained(|| 7), Ok(7));
        let cause = "Out of Memory".to_owned();
        let text = explained::<()>(|| panic!("wgpu error: {cause}")).unwrap_err();
        assert!(text.contains("Back to your match"), "{text}");
        assert!(text.ends_with("wgpu error: Out of Memory"), "{text}");
    }
}
