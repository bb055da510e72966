//! On Linux, gives the browser tests a screen and a LAN of their own.

use std::process::Command;

use anyhow::Result;

use super::system;
use crate::shell::{Run, find_program};

const LAN_ADDRESS: &str = "10.77.0.1";
const NETWORK_PACKAGES: [&str; 4] = ["iproute2", "nftables", "coturn", "openssl"];
const DISPLAY_PACKAGES: [&str; 12] = [
    "xvfb",
    "xauth",
    "libgl1",
    "libegl1",
    "libgles2",
    "libgl1-mesa-dri",
    "libvulkan1",
    "mesa-vulkan-drivers",
    "libxkbcommon-x11-0",
    "libxcursor1",
    "libxi6",
    "xdotool",
];

/// Without a GPU, Firefox offers WebGL only in a window.
pub(super) fn with_own_display(command: Command) -> Result<Command> {
    if !cfg!(target_os = "linux") {
        return Ok(command);
    }
    if find_program("xvfb-run").is_none() || system::lacks_any(&DISPLAY_PACKAGES) {
        system::install("a virtual screen", &DISPLAY_PACKAGES, "Install Xvfb and xvfb-run.")?;
    }
    let mut xvfb = Command::new("xvfb-run");
    xvfb.arg("--auto-servernum").env_remove("WAYLAND_DISPLAY");
    Ok(wrap(xvfb, &command))
}

/// In a network namespace the server has a LAN address to find, and nothing reaches the real
/// network. Where the system allows none, the tests stay on loopback.
pub(crate) fn with_own_network(command: Command) -> Result<Command> {
    if cfg!(target_os = "linux") && system::lacks_any(&NETWORK_PACKAGES) {
        system::install("ip, nft, openssl and a TURN server", &NETWORK_PACKAGES, "")?;
    }
    let script = format!(
        "set -e; PATH=$PATH:/usr/sbin; ip link set lo up; ip link add lan0 type veth peer name lan1; \
         ip addr add {LAN_ADDRESS}/24 dev lan0; ip link set lan0 up; ip link set lan1 up; \
         ip route add default dev lan0; exec \"$@\""
    );
    for flags in [&["--net"][..], &["--net", "--map-root-user"]] {
        let unshare = || {
            let mut unshare = Command::new("unshare");
            unshare
                .args(flags)
                .args(["sh", "-c", &script, "sh"])
                .env("IC_LAN_ADDRESS", LAN_ADDRESS);
            unshare
        };
        if unshare().arg("true").probe().is_some() {
            return Ok(wrap(unshare(), &command));
        }
    }
    eprintln!("There are no network namespaces here, so a name for loopback stands in for a LAN.");
    Ok(command)
}

fn wrap(mut outer: Command, inner: &Command) -> Command {
    outer.arg(inner.get_program()).args(inner.get_args());
    for (name, value) in inner.get_envs() {
        match value {
            Some(value) => outer.env(name, value),
            None => outer.env_remove(name),
        };
    }
    if let Some(dir) = inner.get_current_dir() {
        outer.current_dir(dir);
    }
    outer
}
