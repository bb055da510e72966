//! Reads and writes the fields of the hand-made wire formats.

/// The bytes are not what was expected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the packet is malformed")]
pub struct Malformed;

/// Appends `value` as LEB128: seven bits to a byte, lowest first.
pub fn write_varint(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// Appends `value` as a varint in which small negative numbers are short too.
pub(crate) fn write_signed(bytes: &mut Vec<u8>, value: i64) {
    write_varint(bytes, ((value << 1) ^ (value >> 63)).cast_unsigned());
}

/// Appends the length of `value` as a varint, and then `value`.
pub fn write_sized(bytes: &mut Vec<u8>, value: &[u8]) {
    write_varint(bytes, value.len() as u64);
    bytes.extend_from_slice(value);
}

/// Two lower-case digits for each byte.
pub fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Reads exactly `N` bytes of hex, in either case.
pub fn from_hex<const N: usize>(text: &str) -> Option<[u8; N]> {
    let digits: Vec<u32> = text.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let byte = |at: usize| (digits[2 * at] << 4 | digits[2 * at + 1]) as u8;
    (digits.len() == 2 * N).then(|| std::array::from_fn(byte))
}

/// `bytes` as raw DEFLATE.
pub fn deflate(bytes: &[u8]) -> Vec<u8> {
    // Higher levels take several times as long on a snapshot, for a few percent.
    miniz_oxide::deflate::compress_to_vec(bytes, 3)
}

/// Undoes [`deflate`], unless that would give more than `max_bytes`.
pub fn inflate(packed: &[u8], max_bytes: usize) -> Result<Vec<u8>, Malformed> {
    miniz_oxide::inflate::decompress_to_vec_with_limit(packed, max_bytes).map_err(|_| Malformed)
}

/// Takes fields off the front of some bytes. Each method fails if its field is cut short or out of
/// range.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// Whether nothing is left.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// One byte.
    pub fn byte(&mut self) -> Result<u8, Malformed> {
        self.0.split_off_first().copied().ok_or(Malformed)
    }

    /// A fixed number of bytes.
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (array, rest) = self.0.split_first_chunk().ok_or(Malformed)?;
        self.0 = rest;
        Ok(*array)
    }

    /// What [`write_varint`] wrote.
    pub fn varint<T: TryFrom<u64>>(&mut self) -> Result<T, Malformed> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            let bits = u64::from(byte & 0x7f);
            if bits << shift >> shift != bits {
                break;
            }
            value |= bits << shift;
            if byte < 0x80 {
                return T::try_from(value).map_err(|_| Malformed);
            }
        }
        Err(Malformed)
    }

    /// What [`write_signed`] wrote.
    pub fn signed<T: TryFrom<i64>>(&mut self) -> Result<T, Malformed> {
        let folded: u64 = self.varint()?;
        let value = (folded >> 1).cast_signed() ^ -(folded & 1).cast_signed();
        T::try_from(value).map_err(|_| Malformed)
    }

    /// What [`write_sized`] wrote.
    pub fn sized(&mut self) -> Result<&'a [u8], Malformed> {
        let length: usize = self.varint()?;
        self.0.split_off(..length).ok_or(Malformed)
    }
}
