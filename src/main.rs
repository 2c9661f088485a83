//! x
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let mut o = vec![];
    if a.len() > 6 {
        o.push(format!("render.seed={}", a[6]));
    }
    match ivyray::Scene::load_with(&a[2], &o) {
        Ok(s) => s.render().unwrap().save(&a[4]).unwrap(),
        Err(e) => {
            eprintln!("{e}");
            std::process::exit(1)
        }
    }
}
