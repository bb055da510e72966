//! Trigonometry without floats.

use ic_protocol::Angle;

use super::Point;

/// The length of a direction vector.
pub(crate) const UNIT: i32 = 4096;
pub(crate) const SOUTH: Angle = Angle(64);

const DIRECTIONS: [Point; 256] = {
    let mut table = [Point::ZERO; 256];
    let mut step = 0;
    while step < 256 {
        table[step] = fine_direction((step << 8) as u16);
        step += 1;
    }
    table
};

/// The sine of `angle`, in 65,536ths of a turn, from its Taylor series over a quarter turn.
const fn sine(angle: u16) -> i32 {
    const ONE: i64 = 1 << 28;
    const HALF_PI: i64 = 421_657_428;
    let in_half = (angle % 0x8000) as i64;
    let in_quarter = if in_half > 0x4000 { 0x8000 - in_half } else { in_half };
    let radians = in_quarter * HALF_PI / 0x4000;
    let (mut term, mut sum, mut power) = (radians, radians, 1);
    while power < 9 {
        term = -(term * radians / ONE) * radians / ONE / ((power + 1) * (power + 2));
        sum += term;
        power += 2;
    }
    let size = ((sum * UNIT as i64 + ONE / 2) / ONE) as i32;
    if angle < 0x8000 { size } else { -size }
}

/// Like [`direction`], for an angle in 65,536ths of a turn.
pub(crate) const fn fine_direction(angle: u16) -> Point {
    Point::new(sine(angle.wrapping_add(0x4000)), sine(angle))
}

/// The vector of length [`UNIT`] that points along `angle`.
#[inline]
pub(crate) fn direction(angle: Angle) -> Point {
    DIRECTIONS[usize::from(angle.0)]
}

/// The angle that `offset`, no longer than a map is wide, points along. East for zero.
#[inline]
pub(crate) fn heading(offset: Point) -> Angle {
    let (x, y) = (offset.x.unsigned_abs(), offset.y.unsigned_abs());
    let slope = (x.min(y) << 8) / x.max(y).max(1);
    // atan(t) is close to t/8 + 0.0434 t (1 - t) turns for t from 0 to 1.
    let in_octant = ((slope * 32 * 256 + slope * (256 - slope) * 11 + 0x8000) >> 16) as u8;
    let in_quadrant = if y > x { 64 - in_octant } else { in_octant };
    let in_half = if offset.x < 0 { 128 - in_quadrant } else { in_quadrant };
    Angle(if offset.y < 0 { in_half.wrapping_neg() } else { in_half })
}

/// `from`, turned the short way towards `to` by at most `rate`.
#[inline]
pub(crate) fn turn_towards(from: Angle, to: Angle, rate: u8) -> Angle {
    let rate = i32::from(rate);
    Angle(from.0.wrapping_add(i32::from(from.turn_to(to)).clamp(-rate, rate) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heading_undoes_direction() {
        for angle in (0..=255).map(Angle) {
            assert_eq!(heading(direction(angle)), angle);
            assert!((direction(angle).length() - UNIT).abs() <= 1);
        }
        assert_eq!(direction(SOUTH), Point::new(0, UNIT));
    }

    #[test]
    fn turns_take_the_short_way() {
        assert_eq!(turn_towards(Angle(250), Angle(20), 10), Angle(4));
        assert_eq!(turn_towards(Angle(5), Angle(2), 10), Angle(2));
    }
}
