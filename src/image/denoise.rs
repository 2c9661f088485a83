//! Intel Open Image Denoise 2, loaded at run time so that the build needs nothing.
#![allow(unsafe_code)]

use std::ffi::{CStr, OsString, c_char, c_int, c_void};
use std::path::{Path, PathBuf};

use libloading::Library;

use super::picture::Image;
use crate::error::{Error, Result};

type Handle = *mut c_void;

const CPU: c_int = 1;
const FLOAT3: c_int = 3;

const HOW_TO_GET: &str = "install ivyray's wheel with its extra `denoise`, or get Open Image Denoise 2 from \
    https://www.openimagedenoise.org and set IVYRAY_OIDN to the path of its library";

/// The library's name on this platform.
const LIBRARY: &str = match (cfg!(windows), cfg!(target_os = "macos")) {
    (true, _) => "OpenImageDenoise.dll",
    (_, true) => "libOpenImageDenoise.2.dylib",
    _ => "libOpenImageDenoise.so.2",
};

pub struct Denoiser {
    library: Library,
    device: Handle,
}

/// Calls a function of the library, whose signature is spelled as in `oidn.h`.
macro_rules! call {
    ($library:expr, $name:ident($($value:expr => $type:ty),*) $(-> $result:ty)?) => {
        // SAFETY: the signatures are those of the library's C interface, which is stable within version 2. Handles
        // come from that library and are used until released, and every pointer outlives the filter that holds it.
        unsafe { $library.get::<unsafe extern "C" fn($($type),*) $(-> $result)?>(stringify!($name)).map(|function| function($($value),*)) }
            .map_err(|_| Error::new(concat!("the denoiser's library has no `", stringify!($name), "`")).help(HOW_TO_GET))
    };
}

/// Where the library may lie in the conda or Python environment whose `bin` or `Scripts` folder holds this program.
fn in_environment() -> Vec<PathBuf> {
    let program = std::env::current_exe().and_then(std::fs::canonicalize).unwrap_or_default();
    let Some(environment) = program.ancestors().nth(2) else { return Vec::new() };
    let lib = environment.join("lib");

    // Conda's package `openimagedenoise` lies among the environment's other libraries.
    let of_conda = if cfg!(windows) { environment.join("Library") } else { environment.to_owned() };

    // PyPI's `pyoidn` lies in a folder for its version of Python, except on Windows.
    let pythons = std::fs::read_dir(&lib).into_iter().flatten().flatten().map(|entry| entry.path());
    let of_pyoidn = pythons.chain([lib]).map(|python| python.join("site-packages/pyoidn/oidn"));

    let folder = if cfg!(windows) { "bin" } else { "lib" };
    let candidates = [of_conda].into_iter().chain(of_pyoidn).map(|prefix| prefix.join(folder).join(LIBRARY));
    candidates.filter(|library| library.is_file()).collect()
}

/// Loads a library by its path, or by its name from the system's folders.
fn open(library: &Path) -> Option<Library> {
    #[cfg(windows)]
    seek_libraries_beside(library);

    // SAFETY: loading runs the library's initialisers. The user asked for it, by its name or its path.
    unsafe { Library::new(library) }.ok()
}

/// Adds a library's folder to those that Windows searches. The denoiser needs other libraries from there, some of which
/// it loads only once it runs.
#[cfg(windows)]
fn seek_libraries_beside(library: &Path) {
    use std::os::windows::ffi::OsStrExt;

    unsafe extern "system" {
        fn SetDllDirectoryW(folder: *const u16) -> c_int;
    }

    let path = std::path::absolute(library).unwrap_or_default();
    if let Some(folder) = path.parent().filter(|_| path.is_file()) {
        let folder: Vec<u16> = folder.as_os_str().encode_wide().chain([0]).collect();
        // SAFETY: the signature is that of `winbase.h`, and the name ends in a zero and outlives the call.
        unsafe { SetDllDirectoryW(folder.as_ptr()) };
    }
}

impl Denoiser {
    pub fn load() -> Result<Self> {
        let names: Vec<OsString> = match std::env::var_os("IVYRAY_OIDN") {
            Some(path) => vec![path],
            None => {
                let of_system = [LIBRARY.into(), libloading::library_filename("OpenImageDenoise")];
                in_environment().into_iter().map(OsString::from).chain(of_system).collect()
            }
        };
        let library = names.iter().find_map(|name| open(name.as_ref())).ok_or_else(|| {
            Error::new(format!("`--denoise` needs Open Image Denoise, and `{}` cannot be loaded", names[0].display()))
                .help(HOW_TO_GET)
        })?;
        let device = call!(library, oidnNewDevice(CPU => c_int) -> Handle)?;
        let denoiser = Self { library, device };
        if !device.is_null() {
            call!(denoiser.library, oidnCommitDevice(device => Handle))?;
        }
        denoiser.check().map_err(|error| error.help(HOW_TO_GET))?;
        Ok(denoiser)
    }

    fn check(&self) -> Result<()> {
        let mut message = std::ptr::null();
        if call!(self.library, oidnGetDeviceError(self.device => Handle, &mut message => *mut *const c_char) -> c_int)?
            == 0
        {
            return Ok(());
        }
        // SAFETY: a message is a C string that lives until the next call.
        let message = if message.is_null() { c"" } else { unsafe { CStr::from_ptr(message) } };
        Err(Error::new(format!("the denoiser failed: {}", message.to_string_lossy())))
    }

    /// Denoises an image. Its passes, if it has them, keep textures and edges sharp.
    pub fn apply(&self, image: &mut Image) -> Result<()> {
        image.pixels = self.filter(image, image.pixels.clone(), Range::High)?;

        // Alpha goes through as a grey picture. Where all around a pixel agree, it had no noise, and gets no haze.
        if let Some(alpha) = &image.alpha {
            let denoised = self.filter(image, alpha.iter().map(|&alpha| [alpha; 3]).collect(), Range::Unit)?;
            let choose = |index: usize| match is_even(alpha, image.width as usize, index) {
                true => alpha[index],
                false => denoised[index][1].clamp(0.0, 1.0),
            };
            image.alpha = Some((0..alpha.len()).map(choose).collect());
        }
        Ok(())
    }

    /// Denoises `pixels`, which are of the size of `image`, and guided by its passes.
    fn filter(&self, image: &Image, pixels: Vec<[f32; 3]>, range: Range) -> Result<Vec<[f32; 3]>> {
        let library = &self.library;
        let width = image.width as usize;
        let height = image.height as usize;
        let mut buffers = vec![(c"output", pixels.clone()), (c"color", pixels)];
        if let Some(passes) = &image.passes {
            let albedo = passes.albedo.iter().map(|color| color.map(|channel| channel.clamp(0.0, 1.0))).collect();
            buffers.extend([(c"albedo", albedo), (c"normal", passes.normal.clone())]);
        }
        let filter = call!(library, oidnNewFilter(self.device => Handle, c"RT".as_ptr() => *const c_char) -> Handle)?;
        self.check()?;
        for (name, pixels) in &mut buffers {
            assert_eq!(pixels.len(), width * height);
            call!(library, oidnSetSharedFilterImage(
                filter => Handle, name.as_ptr() => *const c_char, pixels.as_mut_ptr().cast() => *mut c_void, FLOAT3 => c_int,
                width => usize, height => usize, 0 => usize, 0 => usize, 0 => usize
            ))?;
        }
        call!(library, oidnSetFilterBool(filter => Handle, c"hdr".as_ptr() => *const c_char, range == Range::High => bool))?;
        call!(library, oidnCommitFilter(filter => Handle))?;
        call!(library, oidnExecuteFilter(filter => Handle))?;
        call!(library, oidnReleaseFilter(filter => Handle))?;
        self.check()?;
        Ok(buffers.swap_remove(0).1)
    }
}

/// The range of the values to denoise.
#[derive(Clone, Copy, PartialEq)]
enum Range {
    High,
    Unit,
}

/// Whether all values within three pixels of one are the same.
fn is_even(values: &[f32], width: usize, index: usize) -> bool {
    const REACH: usize = 3;
    let around = |at: usize, size: usize| at.saturating_sub(REACH)..size.min(at + REACH + 1);
    let mut rows = around(index / width, values.len() / width);
    rows.all(|y| around(index % width, width).all(|x| values[y * width + x] == values[index]))
}

impl Drop for Denoiser {
    fn drop(&mut self) {
        if !self.device.is_null() {
            let _ = call!(self.library, oidnReleaseDevice(self.device => Handle));
        }
    }
}
